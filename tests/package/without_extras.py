"""Use cetmaps in a scratch folder, with only NumPy, SciPy and matplotlib at hand."""

import contextlib
import io
from importlib import import_module

import matplotlib.pyplot as plt
import numpy as np

import cetmaps
from cetmaps._cli.main import main


def error_of(module):
    try:
        import_module(module)
    except ImportError as error:
        return str(error)
    raise AssertionError(f"{module} should not import")


if __name__ == "__main__":
    for name in dir(cetmaps):
        getattr(cetmaps, name)
    z = cetmaps.power_law_noise((64, 64), 2, rng=0)
    plt.colorbar(cetmaps.plot.relief(z, "cet_diverging_bwg", cetmaps.diverging_norm(0)))
    plt.savefig("figure.png")
    assert cetmaps.audit_figure() == []
    assert cetmaps.ternary(z, -z, z.T).shape == (64, 64, 4)

    np.save("dem.npy", z)
    for command in "relief dem.npy -o relief.png", "equalize hot -o hot.cpt", "audit hot.cpt":
        assert main(command.split()) == 0
    assert plt.imread("relief.png").shape == (64, 64, 4)

    for extra in "bokeh", "holoviews":
        assert f'".[{extra}]"' in error_of(f"cetmaps.{extra}")
    with contextlib.redirect_stderr(io.StringIO()) as message:
        assert main(["relief", "figure.png", "-o", "relief.tif"]) == 2
    assert '".[rasterio]"' in message.getvalue()
    print("all that needs no extra works")
