import cetmaps
from cetmaps._pipeline.images import PHASE, TERRAIN

project = "cetmaps"
release = cetmaps.__version__
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc", "sphinx_gallery.gen_gallery"]
exclude_patterns = ["examples", "sg_execution_times.rst"]
default_role = "code"

myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "subsection_order": ["examples/figures", "examples/method"],
    "nested_sections": False,
    "image_srcset": ["2x"],
    "matplotlib_animations": True,
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": 60,
    "show_signature": False,
    "capture_repr": (),
}

html_theme = "furo"
html_title = "cetmaps"
html_show_copyright = False
html_static_path = ["style"]
html_css_files = ["manual.css"]


def name_default_maps(app, what, name, obj, options, signature, returns):
    """Show a default map by its name, not by the private constant that holds it."""
    if signature:
        signature = signature.replace("=PHASE", f"={PHASE!r}").replace("=TERRAIN", f"={TERRAIN!r}")
    return signature, returns


def setup(app):
    app.connect("autodoc-process-signature", name_default_maps)
