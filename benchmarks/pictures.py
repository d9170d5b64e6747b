"""`recover` on seeded figures whose values are known, and its time beside matplotlib's."""

import io
import sys
import warnings
from pathlib import Path

import numpy as np
from common import heading, row, seconds, terrain
from matplotlib.figure import Figure
from PIL import Image

from cetmaps import audit_image, recover

sys.path.append(str(Path(__file__).parents[1] / "tests/recover"))
from made_figures import made, score

SEEDS = range(2000, 2240)  # apart from those of the tests


def scored(figure):
    """Return the score. A refusal counts as no bar and no pixel."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return score(figure, recover(figure.image))
    except ValueError:
        return False, 0, np.nan, np.nan


def accuracy():
    figures = map(made, SEEDS)
    table = np.array([(f.quality, f.bands, *scored(f)) for f in figures], float)
    lossy, stepped = table[:, :2].T > 0
    groups = {"all": lossy | ~lossy, "PNG": ~lossy, "JPEG, 60 to 95": lossy, "classed": stepped}
    columns = "count", "bar found", "field kept", "truth within error", "median miss"
    heading("Seeded figures", "figures", *columns)
    for name, chosen in groups.items():
        shares = (f"{share:.1%}" for share in np.nanmean(table[chosen, 2:5], axis=0))
        row(name, str(chosen.sum()), *shares, f"{np.nanmedian(table[chosen, 5]):.2%}")


def speed():
    z = terrain(344, 403)

    def draw(format="png"):
        figure = Figure((8, 6.25), 200)
        figure.colorbar(figure.add_subplot().imshow(z, "jet", aspect="auto"))
        figure.savefig(file := io.BytesIO(), format=format)
        return file

    heading("A figure of 2 megapixels", "job", "time", "over matplotlib's draw and save as PNG")
    png, jpeg = draw(), draw("jpeg")
    jobs = {
        "recover, PNG": lambda: recover(Image.open(png)),
        "recover, JPEG": lambda: recover(Image.open(jpeg)),
        "recover and recolor, JPEG": lambda: recover(Image.open(jpeg)).recolor(),
        "audit_image, JPEG": lambda: audit_image(Image.open(jpeg)),
    }
    for name, job in jobs.items():
        we, they = seconds(job, draw, rounds=3)
        row(name, f"{we:.2f} s", f"{we / they:.1f}×")


def main():
    accuracy()
    speed()
