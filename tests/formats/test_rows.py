"""However a colour table is saved, and whatever its labels hold, no row is lost in silence."""

import csv
import io

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st
from support import levels_apart

from cetmaps import read_cmap, read_scale

STOPS = [-1250.5, -20.0, 0.0, 7.25, 3000.0]
COLORS = np.array([[0, 0, 128], [200, 220, 255], [0, 128, 0], [255, 102, 0], [250, 250, 250]])
LABELS = st.sampled_from(
    [
        *("deep; cold", "deep\tcold", "deep, cold", "a | b", "5 - 10 m", "<= 0,5", "> 7", "été"),
        *("class # 1", "x // y", 'the "coast"', "two\nlines", "1;2;3 m", "50% ice", "a: b", "red"),
    ]
)


@settings(
    max_examples=150,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    delimiter=st.sampled_from(",;\t"),
    decimal=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    style=st.sampled_from(["bytes", "fractions", "hex"]),
    extension=st.sampled_from(["csv", "txt"]),
    labels=st.lists(LABELS, min_size=5, max_size=5) | st.none(),
    title=st.sampled_from([[], [["Sea floor, 2024"], []]]),
    header=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_a_table_from_a_spreadsheet_keeps_every_stop(
    saved, delimiter, decimal, quoting, style, extension, labels, title, header, encoding
):
    rows = [["value", *(["colour"] if style == "hex" else ["red", "green", "blue"])]] * header
    if labels and header:
        rows = [[*rows[0], "label"]]
    for i, (stop, color) in enumerate(zip(STOPS, COLORS, strict=True)):
        numbers = [stop, *{"bytes": color, "fractions": color / 255, "hex": []}[style]]
        row = [f"{number:g}".replace(".", decimal) for number in numbers]
        row += ["#" + bytes(color.tolist()).hex()] * (style == "hex")
        rows.append([*row, labels[i]] if labels else row)
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(title + rows)
    cmap, norm = read_scale(saved(extension, text.getvalue().encode(encoding)))
    assert levels_apart(cmap(norm(STOPS))[:, :3], COLORS) <= 0.51
    assert cmap(norm(STOPS))[:, 3].min() == 1


@pytest.mark.parametrize(
    ("extension", "text"),
    [
        ("csv", "0,0,128,deep; cold\n0,128,0,coast\n255,0,0,land"),
        ("csv", "0,0,128,deep\tcold\n0,128,0,coast\n255,0,0,land"),
        ("csv", "deep; cold,0,0,128\ncoast,0,128,0\nland,255,0,0"),
        ("csv", "class # 1,0,0,128\nclass // 2,0,128,0\nland,255,0,0"),
        ("txt", "deep cold sea 0 0 128\ncoast 0 128 0\nland 255 0 0"),
        ("txt", "0\t\t0\t128\n0\t128\t0\n255\t0\t\t\t0"),
        ("csv", "#000080,deep; cold\n#008000,#1\n#ff0000,land"),
        ("csv", "#000080 ; deep\n#008000 # coast\n#ff0000 land"),
        ("cpt", "1 0/0/128 ;deep; cold\n2 0/128/0 ;a\tb\n3 red"),
    ],
)
def test_labels_may_hold_anything(saved, extension, text):
    colors = read_cmap(saved(extension, text))([0.0, 0.5, 1.0])[:, :3]
    assert levels_apart(colors, np.array([[0, 0, 128], [0, 128, 0], [255, 0, 0]])) <= 1


@pytest.mark.parametrize(
    ("extension", "text", "message"),
    [
        ("csv", "#1,0,0,128\ncoast,0,128,0\nland,255,0,0", "line 1: .* taken for a comment"),
        ("hex", "#ff0000\n#ffgghh\n#000000", "line 2: .* taken for a comment"),
        ("txt", "0 dark red\n1 red\n2 blue", "line 1: .* taken for a title"),
        ("tbl", "0 0 128\n{ red grn blu }\n9 9 9", "line 1: .* taken for a title"),
        ("clr", "0 0 0 128\nColorMap 1 1\n0 9 9 9\n100 0 0 0", "line 1: .* taken for a title"),
        ("lut", "LookUpTable Begin\nLUT = {\n0 0 0 999\n}\n1 0 0 0", "line 5: .* for a title"),
        ("cpt", "1 red\n2 blue\n1 green", "line 3: the value 1 has a colour already"),
        ("cpt", "0 0 0 0 1 1 0.5 0", "nearly black"),
        ("txt", "0% 0 0 0\n100% 1 1 1", "nearly black"),
    ],
)
def test_what_is_left_out_or_doubtful_gets_a_warning(saved, extension, text, message):
    with pytest.warns(UserWarning, match=rf"map\.{extension}.*{message}"):
        read_scale(saved(extension, text))
