"""Measure the time and memory that it takes to refuse a file that is too large."""

import tempfile
import time
import tracemalloc
from pathlib import Path

from common import heading, row
from PIL import Image

from cetmaps import read_cmap, recover

ITEM = '<item value="1" color="#000000"/>'
FILES = {
    "250,000 rows.csv": "10,20,30\n" * 250_000,
    "250,000 rows.txt": "".join(f"{i} 10 20 30\n" for i in range(250_000)),
    "250,000 rows.cpt": "".join(f"{i} red {i + 1} blue\n" for i in range(250_000)),
    "250,000 items.qml": f"<qgis><colorrampshader>{ITEM * 250_000}</colorrampshader></qgis>",
    "14 MB of {}.json": "[" + "{}," * 4_700_000 + "{}]",
    "a row of 60,000 blanks.csv": "1" + " " * 60_000 + "x\n",
    "15 MB of line ends.txt": "\n" * 15_000_000,
    "20 MB.cpt": "#" * 20_000_000,
}


def refusal(function, path):
    """Return the seconds until `function` refuses a file."""
    start = time.perf_counter()
    try:
        function(path)
    except ValueError:
        return time.perf_counter() - start
    raise AssertionError(f"{path} was not refused")


def measure(function, path):
    """Print one row. Memory is measured in a second run, because tracing slows the code down."""
    taken = refusal(function, path)
    tracemalloc.start()
    refusal(function, path)
    row(path.name, f"{taken:.2f} s", f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
    tracemalloc.stop()


def main():
    heading("Refusals", "file", "time", "peak memory")
    with tempfile.TemporaryDirectory() as folder:
        for name, text in FILES.items():
            (path := Path(folder, name)).write_text(text)
            measure(read_cmap, path)
        Image.new("1", (20_000, 20_000)).save(path := Path(folder, "400 megapixels.png"))
        measure(recover, path)
