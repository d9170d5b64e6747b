from pathlib import Path

from support import python

ABSENT = ["bokeh", "holoviews", "param", "xarray", "pandas", "dask", "rasterio", "cartopy"]


def test_the_package_works_without_extras_and_names_the_one_that_is_missing(tmp_path):
    script = Path(__file__).with_name("without_extras.py")
    code = f"""
import runpy, sys
class Absent:
    def find_spec(name, path, target=None):
        if name in {ABSENT}:
            raise ModuleNotFoundError(f"No module named {{name!r}}", name=name)
sys.meta_path.insert(0, Absent)
import matplotlib; matplotlib.use("agg")
runpy.run_path({str(script)!r}, run_name="__main__")
"""
    assert python(code, cwd=tmp_path).endswith("all that needs no extra works\n")
