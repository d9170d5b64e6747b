PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
INSTALL ?= $(BIN)/python -m pip install

.PHONY: help demo test docs lint format bench tables baselines pictures

help:  ## list these commands
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile | expand -t 11

demo: $(VENV)/has-core  ## draw one figure from sample data, and print its path
	$(BIN)/cetmaps demo

test: $(VENV)/has-test  ## run the tests; ARGS goes to pytest
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

docs: $(VENV)/has-docs  ## run the manual's code, and build it in build/html
	$(BIN)/python docs/tools/pages.py
	$(BIN)/sphinx-build --quiet --fail-on-warning docs build/html

lint: $(VENV)/has-lint  ## check style and types
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

format: $(VENV)/has-lint  ## fix the style
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

bench: $(VENV)/has-bench  ## measure accuracy, speed and memory; ARGS chooses parts
	$(BIN)/python benchmarks/run.py $(ARGS)

tables: $(VENV)/has-core  ## rebuild the stored tables from designs.toml
	$(BIN)/python -c "from cetmaps._catalog import tables; tables.rebuild()"

baselines: $(VENV)/has-test  ## redraw baseline_images/
	$(BIN)/pytest tests/plot/test_baselines.py -k test_figure --mpl-generate-path=baseline_images

pictures: $(VENV)/has-docs  ## redraw the manual's pictures and its catalogue page
	$(BIN)/python docs/tools/catalogue.py
	$(BIN)/python docs/tools/pages.py --save

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(INSTALL) --quiet $(PIP_ARGS) --editable ".$(filter-out [core],[$*])"
	@touch $@
