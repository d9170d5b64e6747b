"""Every public function, class and method has a full numpydoc docstring.

numpydoc's validator does the checking. The examples themselves run as doctests.
"""

import ast
import inspect
from importlib import import_module

import param
import pytest
from matplotlib.colors import Normalize
from numpydoc.validate import validate
from support import ROOT

MODULES = ["cetmaps", *(f"cetmaps.{name}" for name in ("color", "plot", "bokeh", "holoviews"))]
ACCESSOR = "cetmaps._accessor.Figures"

# An extended summary and a See Also section are welcome, but not required. Parameters that are only
# passed on may be described together ("As in `shade_relief`."), in any order and without a type.
OPTIONAL = {"ES01", "SA01", "PR03", "PR04"}
MISSING_PARAMETERS, UNKNOWN_PARAMETERS, NO_EXAMPLE = "PR01", "PR02", "EX01"
RESULTS = {"cetmaps.Finding", "cetmaps.MapInfo", "cetmaps.Audit", "cetmaps.Recovery", ACCESSOR}


def public_objects():
    """Yield the dotted name of each public function and class, with the object."""
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value) or inspect.isclass(value):
                yield f"{module.__name__}.{name}", value
    yield ACCESSOR, import_module("cetmaps._accessor").Figures


def public_methods(name, cls):
    """Yield the dotted names of the methods that cetmaps adds to a class or to its bases."""
    for member, value in inspect.getmembers(cls, inspect.isfunction):
        ours = value.__module__.startswith("cetmaps.")
        overrides_matplotlib = issubclass(cls, Normalize) and hasattr(Normalize, member)
        if ours and not member.startswith("_") and not overrides_matplotlib:
            yield f"{name}.{member}"


OBJECTS = dict(public_objects())
CLASSES = {name: value for name, value in OBJECTS.items() if inspect.isclass(value)}
METHODS = [method for name, cls in CLASSES.items() for method in public_methods(name, cls)]


def excused(name):
    """Return the checks that do not apply to a name."""
    cls = CLASSES.get(name)
    if name in METHODS:
        return {NO_EXAMPLE}  # The example of its class may serve.
    if cls is None:
        return set()
    if issubclass(cls, param.Parameterized):  # Its options are not in its signature.
        return {MISSING_PARAMETERS, UNKNOWN_PARAMETERS}
    if name in RESULTS:  # Users get these, and never make them.
        return {MISSING_PARAMETERS}
    return set()


@pytest.mark.parametrize("name", [*OBJECTS, *METHODS])
def test_the_docstring_is_complete(name):
    ignored = OPTIONAL | excused(name)
    errors = [f"{code}: {text}" for code, text in validate(name)["errors"] if code not in ignored]
    assert not errors, "\n".join(errors)


def test_every_module_opens_with_a_docstring():
    paths = sorted((ROOT / "src").rglob("*.py"))
    assert paths
    assert [path for path in paths if not ast.get_docstring(ast.parse(path.read_bytes()))] == []
