import io
import re

import numpy as np
import pytest
from PIL import Image
from support import program

# Once HoloViews has imported Panel, Bokeh links every page to scripts for Panel's widgets.
PANELS_SCRIPTS = re.compile(r'<script[^<>]* src="[^"]*/panel/[^"]*"></script>')
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def browser():
    path = program("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="session")
def screenshot(browser, tmp_path_factory):
    """Return a function from Bokeh figures to the RGB of each one's frame, in one page."""
    from bokeh.embed import file_html
    from bokeh.layouts import column
    from bokeh.resources import INLINE

    def screenshot(figures, width, height):
        for figure in figures:
            figure.update(
                frame_width=width,
                frame_height=height,
                width=None,
                height=None,
                outline_line_color=None,
            )
            figure.grid.visible = False
        path = tmp_path_factory.mktemp("page") / "page.html"
        path.write_text(PANELS_SCRIPTS.sub("", file_html(column(figures), INLINE)), "utf-8")
        page, errors = browser.new_page(), []
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("requestfailed", lambda request: errors.insert(0, request.url))
        page.goto(path.as_uri())
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        corners = page.evaluate(
            """ids => ids.map(id => {
                const view = Bokeh.index.get_one_by_id(id), box = view.el.getBoundingClientRect()
                const {top, left} = view.frame.bbox
                return [box.top + top, box.left + left].map(Math.round)
            })""",
            [figure.id for figure in figures],
        )
        pixels = np.asarray(Image.open(io.BytesIO(page.screenshot(full_page=True))).convert("RGB"))
        page.close()
        assert errors == []
        return [pixels[top : top + height, left : left + width] for top, left in corners]

    return screenshot
