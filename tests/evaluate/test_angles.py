"""The audit of angles judges their values, and not the order in which those are stored."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from cetmaps import audit_figure


@pytest.mark.parametrize("rows", [0, 20])
def test_a_whole_turn_in_a_stretched_cyclic_map_is_only_a_note(rows):
    angles = np.roll(np.linspace(0.01, 359.99, 1600).reshape(40, 40), rows, axis=0)
    figure = Figure()
    figure.subplots().imshow(angles, "twilight", interpolation="nearest")
    assert [(found.code, found.fault) for found in audit_figure(figure)] == [
        ("cyclic-range", False)
    ]
