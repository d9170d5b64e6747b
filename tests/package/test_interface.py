"""interface.txt lists what programs may rely on. It may only grow.

Run this file as a script to write the list anew.
"""

import argparse
import inspect
import re
from importlib import import_module
from pathlib import Path

import jedi
import numpy as np
import param
import pytest

import cetmaps
from cetmaps._catalog.tables import registered
from cetmaps._cli.main import make_parser

LISTING = Path(__file__).with_name("interface.txt")
ROOT = LISTING.parents[2]
MODULES = ["cetmaps", *(f"cetmaps.{name}" for name in ("color", "plot", "bokeh", "holoviews"))]


def plain(default):
    return default.tolist() if isinstance(default, np.ndarray) else default


def signature(function):
    def bare(parameter):
        return parameter.replace(annotation=parameter.empty, default=plain(parameter.default))

    return str(inspect.Signature(map(bare, inspect.signature(function).parameters.values())))


def members(name, kind):
    if issubclass(kind, param.Parameterized):
        inherited = import_module("holoviews").Operation.param
        for option in sorted(set(kind.param) - set(inherited)):
            yield f"{name}({option}={plain(kind.param[option].default)!r})"
        return
    if "Norm" in name:
        yield name + signature(kind)
    for member in sorted({*vars(kind), *inspect.get_annotations(kind)}):
        value = getattr(kind, member, None)
        if not member.startswith("_"):
            yield f"{name}.{member}" + (signature(value) if inspect.isfunction(value) else "")


def python_names():
    for module in map(import_module, MODULES):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            if inspect.isclass(value):
                yield from members(name, value)
            else:
                yield name + (signature(value) if inspect.isfunction(value) else "")


def flags():
    (commands,) = (a for a in make_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        words = [word for action in command._actions for word in action.option_strings]
        yield " ".join(["$ cetmaps", name, *words])


def interface():
    return [*python_names(), *flags(), *sorted(registered())]


def test_the_interface_is_the_listed_one():
    assert interface() == LISTING.read_text("utf-8").splitlines()


@pytest.mark.parametrize("module", MODULES)
def test_the_reference_lists_every_public_name(module):
    page = (ROOT / "docs/api.md").read_text("utf-8")
    if f"automodule:: {module}\n   :members:" not in page:
        assert set(import_module(module).__all__) <= set(re.findall(r":: (\w+)", page))
    assert all(
        getattr(import_module(module), name).__doc__ for name in import_module(module).__all__
    )


def test_an_editor_completes_every_public_name_without_running_the_package():
    project = jedi.Project(ROOT / "src")
    script = jedi.Script("import cetmaps\ncetmaps.", project=project)
    assert {*cetmaps.__all__, "plot", "color"} <= {item.name for item in script.complete()}
    (call,) = jedi.Script("import cetmaps\ncetmaps.plot.relief(", project=project).get_signatures()
    assert "vert_exag" in [parameter.name for parameter in call.params]


if __name__ == "__main__":
    LISTING.write_text("\n".join(interface()) + "\n", "utf-8")
