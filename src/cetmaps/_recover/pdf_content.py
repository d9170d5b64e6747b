"""List what a page of a PDF paints, and write the page again with other paint.

The operators are those of ISO 32000-1, section 8. Text is never listed, so it never changes.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._base.messages import require

pikepdf = require("pikepdf", "pdf")

Bounds: TypeAlias = tuple[float, float, float, float]
"""Left, top, right and bottom, in the pixels of the rendered page."""
Instruction: TypeAlias = tuple[list[Any], str]

_DEVICE_SPACES = {"g": "/DeviceGray", "rg": "/DeviceRGB", "k": "/DeviceCMYK"}
_SEGMENTS = {"m", "l", "c", "v", "y", "h", "re"}
_FILLING, _STROKING = {"f", "F", "f*", "B", "B*", "b", "b*"}, {"S", "s", "B", "B*", "b", "b*"}
_DEEPEST = 30  # forms within forms; only a form that draws itself goes deeper


class Paint(NamedTuple):
    """A colour or a pattern."""

    space: Any = "/DeviceGray"
    components: tuple[float, ...] = (0,)
    pattern: Any = None
    alpha: float = 1


class _State(NamedTuple):
    """The part of the graphics state that matters here."""

    matrix: Any
    clip: Bounds
    fill: Paint = Paint()
    stroke: Paint = Paint()


class Mark(NamedTuple):
    """One thing that is painted."""

    kind: str
    """A "fill", "stroke", "image" or "shading"."""
    bounds: Bounds
    paint: Paint
    source: Any
    """The image or the shading."""
    matrix: Any
    content: "Content"
    at: int
    """The place in the content of the instruction that paints it."""
    path: list[int]
    """The places of those that make its path."""


class Content:
    """The instructions of a page, or of one use of a form on it."""

    def __init__(self, owner: Any, resources: Any, parsed: dict[Any, list[Instruction]]) -> None:
        self._owner, self._parsed = owner, parsed
        self._resources = owner.get("/Resources", resources)
        if owner.objgen not in parsed:
            found = pikepdf.parse_content_stream(owner)
            parsed[owner.objgen] = [(list(each.operands), str(each.operator)) for each in found]
        self._instructions = parsed[owner.objgen]
        self._forms: dict[int, Content] = {}
        self._paints: dict[int, tuple[list[int], list[Instruction]]] = {}
        self._sources: dict[int, Any] = {}

    def marks(self, state: _State, depth: int = 0) -> Iterator[Mark]:
        """Yield all that is painted, in order, and within forms too."""
        stack, path = [], []
        for at, (operands, operator) in enumerate(self._instructions):
            if operator in _SEGMENTS or operator in ("W", "W*"):
                path.append(at)
            elif operator in _FILLING or operator in _STROKING or operator == "n":
                bounds = _clipped(self._points(path), state)
                for kind, operators in ("fill", _FILLING), ("stroke", _STROKING):
                    if operator in operators:
                        paint = getattr(state, kind)
                        yield Mark(kind, bounds, paint, None, state.matrix, self, at, path)
                if path and self._instructions[path[-1]][1] in ("W", "W*"):
                    state = state._replace(clip=bounds)
                path = []
            elif operator == "q":
                stack.append(state)
            elif operator == "Q":
                state = stack.pop() if stack else state
            elif operator == "sh" and operands:
                shading = self._named("/Shading", operands[0])
                yield Mark("shading", state.clip, state.fill, shading, state.matrix, self, at, [])
            elif operator == "Do" and operands:
                yield from self._object(self._named("/XObject", operands[0]), at, state, depth)
            else:  # like a viewer, pass over an instruction whose operands are wrong
                with suppress(TypeError, ValueError, IndexError):
                    state = self._changed(state, operands, operator)

    def repaint(self, mark: Mark, paint: Any) -> None:
        """Give a mark an RGB colour in 0..1 or a pattern, or another image or shading."""
        if mark.source is not None:
            self._sources[mark.at] = paint
            return
        setting = [(list(paint), "rg")] if isinstance(paint, tuple) else self._setting_of(paint)
        if mark.kind == "stroke":
            setting = [(operands, operator.upper()) for operands, operator in setting]
        self._paints.setdefault(mark.at, (mark.path, []))[1].extend(setting)

    def rewritten(self, pdf: Any, copies: dict[Any, Any]) -> bytes | None:
        """Return the new instructions, or None if nothing has changed.

        A form may be used elsewhere too, so it is copied. Equal `copies` are made only once.
        """
        for at, form in self._forms.items():
            if data := form.rewritten(pdf, copies):
                if (key := (form._owner.objgen, data)) not in copies:
                    copies[key] = stream_like(pdf, form._owner, data)
                self._sources[at] = copies[key]
        if not (self._paints or self._sources):
            return None
        parts = [[instruction] for instruction in self._instructions]
        for at, source in self._sources.items():
            operator = self._instructions[at][1]
            name = self._added("/XObject" if operator == "Do" else "/Shading", source)
            parts[at] = [([name], operator)]
        for at, (path, setting) in self._paints.items():
            # The paint holds between q and Q. A clip must outlast them, so it is made again.
            shape = [parts[index].pop() for index in path]
            segments = [instruction for instruction in shape if instruction[1] in _SEGMENTS]
            parts[at] = [([], "q"), *setting, *segments, *parts[at], ([], "Q")]
            if len(segments) < len(shape):
                parts[at] += [*shape, ([], "n")]
        pairs = [(operands, pikepdf.Operator(name)) for part in parts for operands, name in part]
        return bytes(pikepdf.unparse_content_stream(pairs))

    def _changed(self, state: _State, operands: list[Any], operator: str) -> _State:
        """Return the state after an instruction that paints nothing."""
        kind, lower = "fill" if operator.islower() else "stroke", operator.lower()
        paint = getattr(state, kind)
        if operator == "cm":
            return state._replace(matrix=pikepdf.Matrix(*map(float, operands)) @ state.matrix)
        if operator == "gs":
            values = self._named("/ExtGState", operands[0])
            fill = state.fill._replace(alpha=float(values.get("/ca", state.fill.alpha)))
            stroke = state.stroke._replace(alpha=float(values.get("/CA", state.stroke.alpha)))
            return state._replace(fill=fill, stroke=stroke)
        if lower in _DEVICE_SPACES:
            paint = Paint(_DEVICE_SPACES[lower], tuple(map(float, operands)), None, paint.alpha)
        elif lower == "cs":
            space = self._resources.get("/ColorSpace", {}).get(operands[0], str(operands[0]))
            paint = Paint(space, (), None, paint.alpha)
        elif lower == "scn" and isinstance(operands[-1], pikepdf.Name):
            paint = paint._replace(components=(), pattern=self._named("/Pattern", operands[-1]))
        elif lower in ("sc", "scn"):
            paint = paint._replace(components=tuple(map(float, operands)))
        return state._replace(**{kind: paint})

    def _object(self, source: Any, at: int, state: _State, depth: int) -> Iterator[Mark]:
        """Yield an image, or the marks of a form."""
        if source.get("/Subtype") == "/Image":
            bounds = _clipped([0, 0, 1, 1], state)
            if source.get("/ImageMask"):  # a stencil, through which the fill is painted
                yield Mark("fill", bounds, state.fill, None, state.matrix, self, at, [])
            else:
                yield Mark("image", bounds, state.fill, source, state.matrix, self, at, [])
        elif source.get("/Subtype") == "/Form" and depth < _DEEPEST:
            own = pikepdf.Matrix(*map(float, source.get("/Matrix", [1, 0, 0, 1, 0, 0])))
            state = state._replace(matrix=own @ state.matrix)
            state = state._replace(clip=_clipped(list(source.get("/BBox", [])), state))
            self._forms[at] = Content(source, self._resources, self._parsed)
            yield from self._forms[at].marks(state, depth + 1)

    def _points(self, path: list[int]) -> list[Any]:
        """Return x and y in turn of all the points of a path."""
        points = []
        for operands, operator in (self._instructions[at] for at in path):
            if operator == "re" and len(operands) == 4:
                x, y, width, height = operands
                points += [x, y, x + width, y + height]
            elif len(operands) % 2 == 0:
                points += operands
        return points

    def _named(self, category: str, name: Any) -> Any:
        """Return a resource. Like a viewer, take a missing one for an empty one."""
        return self._resources.get(category, {}).get(name, pikepdf.Dictionary())

    def _added(self, category: str, source: Any) -> Any:
        """Add an indirect object to the resources, and return its name there."""
        if category not in self._resources:  # a form may inherit its pattern
            self._resources[category] = pikepdf.Dictionary()
        name = pikepdf.Name(f"/Recolored{source.objgen[0]}")
        while self._resources[category].get(name, source).objgen != source.objgen:
            name = pikepdf.Name(f"{name}a")  # an earlier recolouring took that name
        self._resources[category][name] = source
        return name

    def _setting_of(self, pattern: Any) -> list[Instruction]:
        """Return the instructions that make a pattern the fill."""
        return [([pikepdf.Name.Pattern], "cs"), ([self._added("/Pattern", pattern)], "scn")]


def read_page(page: Any, shape: tuple[int, ...]) -> tuple[Content, list[Mark]]:
    """Return a page's content, and what it shows when it is rendered to pixels of this shape."""
    page.externalize_inline_images(min_size=0)
    turn = pikepdf.Matrix().rotated(-int(page.obj.get("/Rotate", 0)))
    boxes = [list(map(float, box)) for box in (page.mediabox, page.cropbox)]
    media, crop = np.sort(np.reshape(boxes, (2, 2, 2)), axis=1)
    seen = [*np.maximum(media[0], crop[0]), *np.minimum(media[1], crop[1])]
    box = turn.transform(pikepdf.Rectangle(*seen))
    x, y = shape[1] / box.width, shape[0] / box.height
    matrix = turn @ pikepdf.Matrix(x, 0, 0, -y, -x * box.llx, y * box.ury)
    content = Content(page.obj, pikepdf.Dictionary(), {})
    marks = content.marks(_State(matrix, (0, 0, shape[1], shape[0])))
    return content, [m for m in marks if m.bounds[0] <= m.bounds[2] and m.bounds[1] <= m.bounds[3]]


def stream_like(pdf: Any, old: Any, data: bytes, without: tuple[str, ...] = ()) -> Any:
    """Return a new stream with the entries of an old one, but with other data."""
    without += ("/Length", "/Filter", "/DecodeParms")
    entries = {key: value for key, value in old.items() if key not in without}
    return pdf.make_stream(data, pikepdf.Dictionary(entries))


def _clipped(points: list[Any], state: _State) -> Bounds:
    """Return the visible part of the bounds of some points, which are x and y in turn."""
    if len(points) < 2:
        return 0, 0, -1, -1
    xs, ys, clip = points[::2], points[1::2], state.clip
    box = state.matrix.transform(pikepdf.Rectangle(min(xs), min(ys), max(xs), max(ys)))
    return (
        max(box.llx, clip[0]),
        max(box.lly, clip[1]),
        min(box.urx, clip[2]),
        min(box.ury, clip[3]),
    )
