import io
import re
from contextlib import closing, contextmanager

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


@pytest.fixture
def no_hook_fails(caplog):
    """HoloViews only logs the errors of hooks."""
    yield
    assert [r.message for r in caplog.get_records("call") if r.name.startswith("param")] == []


class Page:
    """A page in Chromium, whose figures are known by their ids. It may fetch only from `home`."""

    def __init__(self, browser, address, home="file:"):
        self.page, self.errors = browser.new_page(), []
        self.page.on("console", lambda m: m.type == "error" and self.errors.append(m.text))
        self.page.on("pageerror", lambda error: self.errors.append(error.message))
        self.page.route(re.compile(f"^(?!{re.escape(home)}|data:|blob:)"), self._refuse)
        self.page.goto(address)
        self.page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")

    def _refuse(self, route):
        self.errors.append(route.request.url)
        route.abort()

    def models(self, kind):
        """Return the JavaScript for the models of a type."""
        return f"[...Bokeh.documents[0].all_models].filter(model => model.type == '{kind}')"

    def box(self, figure, part="view.frame.bbox"):
        """Return the left, top, width and height of a part of a figure, on the whole page."""
        return self.page.evaluate(
            f"""id => {{
                const view = Bokeh.index.get_one_by_id(id), box = view.el.getBoundingClientRect()
                const {{left, top, width, height}} = {part}
                return [box.left + scrollX + left, box.top + scrollY + top, width, height]
            }}""",
            figure,
        )

    def bar(self, figure, bar):
        """Return the box of the colours of a colorbar."""
        return self.box(
            figure, f"Bokeh.index.get_one_by_id('{bar}')._inner_layout.center_panel.bbox"
        )

    def pixels(self, *boxes):
        """Return the RGB of some boxes."""
        shot = Image.open(io.BytesIO(self.page.screenshot(full_page=True)))
        pixels = np.asarray(shot.convert("RGB"))
        return [
            pixels[top : top + h, left : left + w]
            for left, top, w, h in np.round(boxes).astype(int)
        ]

    def hover(self, figure, across, down):
        """Point at a place in a figure's frame, given in 0..1, and return the tooltip's rows."""
        left, top, width, height = self.box(figure)
        scrolled = self.page.evaluate(f"scrollTo(0, {top} - 50), scrollY")
        self.page.mouse.move(left + across * width, top - scrolled + down * height, steps=2)
        labels, values = (
            self.page.locator(f".bk-tooltip-row-{n}:visible") for n in ("label", "value")
        )
        labels.first.wait_for()
        rows = zip(labels.all_inner_texts(), values.all_inner_texts(), strict=True)
        self.page.mouse.move(0, 0, steps=2)
        labels.first.wait_for(state="hidden")
        return {label.strip().removesuffix(":"): value.strip() for label, value in rows}


@pytest.fixture(scope="session")
def visit(browser, tmp_path_factory):
    """Return a context in which some HTML, Bokeh figures or an address is open, without errors."""
    from bokeh.embed import file_html
    from bokeh.layouts import column
    from bokeh.resources import INLINE

    @contextmanager
    def visit(content):
        if isinstance(content, list):
            for figure in content:
                figure.output_backend = "canvas"  # WebGL is slow without a graphics card
            content = PANELS_SCRIPTS.sub("", file_html(column(content), INLINE))
        if content.startswith("http://localhost:"):
            page = Page(browser, content, content.rpartition("/")[0])
        else:
            path = tmp_path_factory.mktemp("page") / "page.html"
            path.write_text(content, "utf-8")
            page = Page(browser, path.as_uri())
        with closing(page.page):
            yield page
        assert page.errors == []

    return visit


@pytest.fixture(scope="session")
def screenshot(visit):
    """Return a function from Bokeh figures to the RGB of each one's frame, in one page."""

    def screenshot(figures, width, height):
        for figure in figures:
            figure.update(frame_width=width, frame_height=height, width=None, height=None)
            figure.outline_line_color, figure.grid.visible = None, False
        with visit(figures) as page:
            return page.pixels(*(page.box(figure.id) for figure in figures))

    return screenshot
