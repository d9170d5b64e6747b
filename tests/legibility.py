"""The rules of a printable figure, checked on what is really drawn."""

from itertools import combinations

import numpy as np
from matplotlib.text import Text
from matplotlib.transforms import Bbox


def printed(figure):
    """Draw a figure, and return the box of each text that reaches the page."""
    figure.canvas.draw()
    boxes, renderer = {}, figure.canvas.get_renderer()

    original = Text.draw

    def draw(text, renderer):
        original(text, renderer)
        if text.get_visible() and text.get_text().strip():
            boxes[text] = Text.get_window_extent(text, renderer).frozen()

    Text.draw = draw
    try:
        figure.draw(renderer)
    finally:
        Text.draw = original
    return boxes


def words_on(figure):
    return [" ".join(text.get_text().split()) for text in printed(figure)]


def faults(images):
    """Return what is wrong with the layout of one image, or of an array of them."""
    images = [image for image in np.ravel(np.array(images, object)) if image is not None]
    figure, maps = images[0].get_figure(root=True), [image.axes for image in images]
    boxes, found = printed(figure), []
    for (a, first), (b, second) in combinations(boxes.items(), 2):
        if first.padded(-0.5).overlaps(second.padded(-0.5)):
            found.append(f"{a.get_text()!r} touches {b.get_text()!r}")
    page = figure.bbox.padded(1)
    for artist, box in [*boxes.items(), *((ax, ax.bbox) for ax in figure.axes)]:
        if not (page.contains(*box.min) and page.contains(*box.max)):
            found.append(f"{artist} is cut off")
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        if axis.get_offset_text() in boxes and not axis.have_units():  # a date may say its year
            found.append(f"there is an offset, {axis.get_offset_text().get_text()}")
    bars = {image.colorbar for image in images} - {None}
    for bar in bars:
        side = int(bar.orientation == "vertical")
        served = [image.axes for image in images if image.norm is bar.norm or len(bars) == 1]
        block = Bbox.union([ax.bbox for ax in served])
        share = bar.outline.get_window_extent().size[side] / block.size[side]
        if not 0.97 < share < 1.03:
            found.append(f"the colorbar is {share:.2f} times as long as the map's side")
        own = bar.ax.findobj(Text)
        if any(box.overlaps(bar.ax.bbox) for text, box in boxes.items() if text not in own):
            found.append("a label lies on the colorbar")
        if any(bar.ax.bbox.overlaps(ax.bbox) for ax in maps):
            found.append("the colorbar lies on a map")
        if sum(label in boxes for label in bar.long_axis.get_ticklabels()) < 3:
            found.append("the colorbar has fewer than three numbers")
    return found
