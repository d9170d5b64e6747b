import ast
import sys
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest
from support import ROOT

SOURCE = ROOT / "src"
LAYERS = [
    ["_base"],
    ["color"],
    ["_design"],
    ["_catalog", "_norms"],
    ["_raster", "_kernels"],
    ["_pipeline", "_formats"],
    ["_choice", "_recover"],
    ["_evaluate"],
    ["_accessor", "plot", "bokeh", "holoviews"],
    ["_cli", "_compat"],
    ["__init__", "__main__"],
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
BY_STRING = ("import_module", "__import__", "require")
MODULES = sorted(path.relative_to(SOURCE) for path in SOURCE.rglob("*.py"))


def part_of(module):
    return module.parts[1].removesuffix(".py")


@cache
def imports(module):
    """Return the full name of all that a module imports, inside functions and by a string too."""
    names, package = [], ".".join(module.parts[:-1])
    for node in ast.walk(ast.parse((SOURCE / module).read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            home = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{home}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(BY_STRING):
            literals = [word.value for word in node.args[:1] if isinstance(word, ast.Constant)]
            names += [resolve_name(literal, package) for literal in literals]
    return names


def importers(library):
    """Return the parts of the package that import a library or anything in it."""
    return {
        part_of(module)
        for module in MODULES
        if any(f"{name}.".startswith(f"{library}.") for name in imports(module))
    }


def test_imports_never_point_up():
    upward = [
        f"{module} imports {name}"
        for module in MODULES
        for name in imports(module)
        if name.startswith("cetmaps.") and name != "cetmaps.__version__"
        # A public name of the top level has no layer, so taking it from there is upward too.
        if LEVEL.get(name.split(".")[1], len(LAYERS)) > LEVEL[part_of(module)]
    ]
    assert upward == [
        # Python's import system calls this hook when a pickle names a module that is gone.
        "cetmaps/_base/import_hooks.py imports cetmaps._compat",
        # A norm's fit takes any grid, and only the layers above it can read one.
        "cetmaps/_norms/base.py imports cetmaps._pipeline.blocks.pooled_sample",
    ]


def test_no_files_import_each_other_in_a_circle():
    files = {".".join(m.with_suffix("").parts).removesuffix(".__init__"): m for m in MODULES}

    def file_of(name):
        return files.get(name) or files.get(name.rpartition(".")[0])

    graph = {
        module: {file_of(name) for name in imports(module) if name != "cetmaps.__version__"}
        - {None, module}
        for module in MODULES
    }
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)  # or a CycleError


def test_the_parts_of_one_layer_form_no_cycle():
    uses = {part: importers(f"cetmaps.{part}") - {part} for part in LEVEL}
    cycles = [(a, b) for a in uses for b in uses[a] if a in uses[b] and LEVEL[a] == LEVEL[b]]
    assert cycles == []


@pytest.mark.parametrize(
    ("part", "allowed"), [("color", {"numpy"}), ("_design", {"numpy", "scipy"})]
)
def test_the_lowest_layers_know_no_host(part, allowed):
    used = {name.split(".")[0] for m in MODULES if part_of(m) == part for name in imports(m)}
    assert used - sys.stdlib_module_names - {"cetmaps"} == allowed
