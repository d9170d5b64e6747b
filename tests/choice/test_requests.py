"""The forms in which a caller may give the keywords of colour."""

from types import MappingProxyType

from matplotlib.colors import to_hex

from cetmaps import auto_colors


def test_any_mapping_gives_each_code_its_color():
    colors = auto_colors([[1, 7], [7, 1]], cmap=MappingProxyType({1: "red", 7: "blue"}))
    assert colors.kind == "classes"
    assert [to_hex(rgba) for rgba in colors.cmap(colors.norm([1, 7]))] == ["#ff0000", "#0000ff"]
