"""What GMT and GDAL paint."""

import numpy as np
from PIL import Image
from support import program, run

from cetmaps import write_cmap


def write_ramp(values, folder):
    header = f"ncols {len(values)}\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
    header += "nodata_value -99999"
    np.savetxt(folder / "ramp.asc", [values, values], header=header, comments="")


def gmt_colors(cpt, values, folder):
    write_ramp(values, folder)
    options = [f"-C{cpt}", "-JX1", "-Aramp.ppm", "-nn"]
    run(program("gmt"), "grdimage", "ramp.asc=ef", *options, cwd=folder)
    with Image.open(folder / "ramp.ppm") as image:
        return np.asarray(image.convert("RGB"))[0]


def gdal_colors(rules, values, folder):
    write_ramp(values, folder)
    options = ["-alpha", "-of", "ENVI", "-co", "INTERLEAVE=BSQ"]
    run(program("gdaldem"), "color-relief", "ramp.asc", rules, "ramp.raw", *options, cwd=folder)
    return np.fromfile(folder / "ramp.raw", np.uint8).reshape(4, 2, -1)[:, 0].T


def gmt_relief(z, cmap, folder):
    """Return the RGB bytes of ``grdimage -I+d``, one pixel for each cell."""
    header = f"ncols {z.shape[1]}\nnrows {len(z)}\nxllcorner 0\nyllcorner 0\ncellsize 1"
    np.savetxt(folder / "z.asc", z, header=header, comments="")
    write_cmap(cmap, folder / "z.cpt", vmin=z.min(), vmax=z.max())
    run(program("gmt"), "grdconvert", "z.asc=ef", "z.nc", cwd=folder)
    run("gmt", "grdimage", "z.nc", "-Cz.cpt", "-I+d", "-JX9", "-Az.ppm", "-nn", cwd=folder)
    with Image.open(folder / "z.ppm") as image:
        return np.asarray(image.convert("RGB"))
