"""Run the code blocks of the README and the manual. With --save, keep their pictures.

Usage: python docs/tools/pages.py [--save] [PAGE.md ...]

- The blocks of a page share one namespace, and one scratch folder with the files of samples.py.
- In a shell block, only the lines that call cetmaps, gmt or gdaldem are run.
- A text block that directly follows a code block is the output that the code must print.
- A picture, images/NAME.png, is drawn by the next block that leaves a figure open, or that
  writes NAME.png or NAME.html.
"""

import contextlib
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
from samples import write_samples

DOCS = Path(__file__).resolve().parents[1]
PART = re.compile(
    r"\(images/(?P<picture>[\w-]+)\.png\)"
    r"|^```(?P<language>python|sh)\n(?P<code>.*?)^```\n(\n```text\n(?P<output>.*?)^```)?",
    re.MULTILINE | re.DOTALL,
)


def run_page(page, save):
    """Run a page's blocks, and exit if one prints the wrong output or a picture is not drawn."""
    text, namespace, picture = page.read_text("utf-8"), {}, None
    for part in PART.finditer(text):
        if part["picture"]:
            picture = DOCS / "images" / f"{part['picture']}.png"
            continue
        line = text.count("\n", 0, part.start("code"))
        with contextlib.redirect_stdout(io.StringIO()) as output:
            if part["language"] == "sh":
                run_commands(part["code"])
            else:  # The blank lines make a traceback give the page's own line numbers.
                exec(compile("\n" * line + part["code"], page, "exec"), namespace)
        if part["output"] and part["output"].split() != output.getvalue().split():
            sys.exit(f"{page}, line {line}: the block now prints\n{output.getvalue()}")
        if picture and (drawn := draw(picture.stem, save)):
            if save:
                shutil.copy(drawn, picture)
            picture = None
        plt.close("all")
    if picture:
        sys.exit(f"{page}: no block draws {picture.name}")


def run_commands(code):
    """Run the lines of a shell block that call cetmaps, or GMT or GDAL if they are installed."""
    for command in code.replace("\\\n", "").splitlines():
        program = command.partition(" ")[0]
        if program == "cetmaps" or (program in ("gmt", "gdaldem") and shutil.which(program)):
            print(subprocess.check_output(command, shell=True, text=True))


def draw(name, save):
    """Return the file of the picture `name`, if the last block made it."""
    image, html = Path(f"{name}.png").resolve(), Path(f"{name}.html").resolve()
    if html.exists():
        if save:
            screenshot(html, image)
        return image
    if plt.get_fignums() and not image.exists():
        plt.savefig(image, dpi=100, bbox_inches="tight", metadata={"Software": None})
    return image if image.exists() else None


def screenshot(html, image):
    """Save the Bokeh figure of an HTML file as a PNG."""
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        page = browser.new_page()
        page.goto(html.as_uri())
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        page.locator(".bk-Figure").screenshot(path=image)


def main():
    plt.switch_backend("agg")
    warnings.simplefilter("error", UserWarning)
    warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
    os.environ["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    named = [Path(argument).resolve() for argument in sys.argv[1:] if argument != "--save"]
    for page in named or [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            write_samples()
            run_page(page, "--save" in sys.argv)
        print("ran", page.name, flush=True)


if __name__ == "__main__":
    main()
