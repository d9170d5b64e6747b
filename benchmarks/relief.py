"""Time and memory of the even tone, and the horizon beside the Relief Visualization Toolbox.

rvt-py requires GDAL's Python bindings, which the part that is used here does not need. So install
it by hand, with ``pip install --no-deps rvt-py``.
"""

from functools import partial
from importlib.util import find_spec
from time import process_time

import numpy as np
from common import CELL, heading, row, seconds, terrain
from matplotlib import colormaps
from matplotlib.colors import LightSource
from memory import LARGE, SMALL, extra_megabytes, user_time

from cetmaps import openness, shade_relief, sky_view

RADIUS = 10  # cells; the default of both libraries


def ratios(theirs, *ours, rounds):
    """Yield how many times as fast each of our calls is: by the clock, and by processor time."""
    elapsed = seconds(theirs, *ours, rounds=rounds)
    used = seconds(theirs, *ours, rounds=rounds, clock=process_time)
    for by_clock, by_processor in zip(elapsed[0] / elapsed[1:], used[0] / used[1:], strict=True):
        yield f"{by_clock:.1f}×", f"{by_processor:.1f}×"


def even_tone():
    z = terrain(SMALL)
    even = partial(shade_relief, tone="even", bytes=True)
    calls = {
        'shade_relief(tone="even", bytes=True)': partial(even, z),
        "with bytes=False": partial(even, z, bytes=False),
        "with shadows=True": partial(even, z, shadows=True),
        "with generalize=5": partial(even, z, generalize=5),
        "with heights rounded to 8 m": partial(even, np.round(z / 8).astype(np.int16)),
    }
    theirs = partial(LightSource().shade, z, colormaps["cet_linear_gow_65_90"])
    heading(f"Against LightSource.shade, {SMALL}²", "call", "clock", "processor", "memory")
    for name, speed in zip(calls, ratios(theirs, *calls.values(), rounds=3), strict=True):
        row(name, *speed, extra_megabytes(calls[name]))

    both = partial(even, z), partial(even, terrain(LARGE))
    small, large = seconds(*both, rounds=3, clock=user_time)
    heading("The even tone at ten times the cells", "user time grows", "memory")
    row(f"{large / small:.1f}×", extra_megabytes(both[1]))


def horizon():
    if not find_spec("rvt"):
        print("\nrvt-py is not installed, so the horizon is not compared.")
        return
    from rvt.vis import sky_view_factor

    z, inside = terrain(2048), np.s_[RADIUS:-RADIUS, RADIUS:-RADIUS]
    heading("Against rvt-py, 2048²", "call", "clock", "processor", "memory", "largest difference")
    for function, key in (sky_view, "svf"), (openness, "opns"):
        ours = partial(function, z, dx=CELL)
        theirs = partial(sky_view_factor, z, CELL, key == "svf", key == "opns")
        difference = np.abs(ours() - theirs()[key])[inside].max()
        (speed,) = ratios(theirs, ours, rounds=2)
        row(function.__name__, *speed, extra_megabytes(ours), f"{difference:.0e}")


def main():
    even_tone()
    horizon()
