"""Settings for the tests, and for the examples in docstrings, which run as doctests."""

import gc

import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

import cetmaps  # noqa: F401

gc.disable()  # until the tests are collected
plt.switch_backend("agg")
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


def pytest_collection_finish():
    """Spare each search for garbage a walk through all the libraries that were just imported."""
    gc.freeze()
    gc.enable()


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture(autouse=True)
def _run_doctests_in_a_scratch_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
