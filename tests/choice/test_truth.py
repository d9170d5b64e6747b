"""The rules of true colours, which must hold whatever a field is called."""

import numpy as np
import pytest
from fields import SHAPE, lab, named, smooth, turns
from hypothesis import assume, given, strategies as st

from cetmaps import auto_colors
from cetmaps._norms.traits import traits

NATURES = {
    "level": lambda seed: 285 + 6 * smooth(seed),
    "decades": lambda seed: 10 ** (1.5 * smooth(seed)),
    "difference": lambda seed: np.expm1((w := smooth(seed) / 2) - np.quantile(w, 0.25)),
    "counts": lambda seed: np.random.default_rng(seed).poisson(np.exp(smooth(seed) / 3)) * 1.0,
    "land and sea": lambda seed: 900 * smooth(seed) - 400,
    "slope": lambda seed: 12 * abs(smooth(seed)),
    "turn": lambda seed: 360 * turns(seed),
    "half turn": lambda seed: 180 * turns(seed) + 90,
}
NAMES = [None, "elevation", "depth", "anomaly", "phase", "land_type", "wind_direction", "rain"]
UNITS = [None, "m", "nm", "K", "degC", "degrees", "1"]
seeds, names, units = st.integers(0, 10_000), st.sampled_from(NAMES), st.sampled_from(UNITS)
natures = st.sampled_from(list(NATURES))


@pytest.mark.filterwarnings("ignore:.*but wraps as angles do")
@given(natures, seeds, names, units)
def test_only_what_wraps_comes_round_and_nothing_undeclared_is_unordered(nature, seed, name, unit):
    assume(not (nature == "half turn" and unit in ("m", "nm")))  # as a fault's offset would be
    colors = auto_colors(named(NATURES[nature](seed), name, unit))
    assert traits(colors.norm).period == {"turn": 360, "half turn": 180}.get(nature)
    assert colors.kind != "classes"


@given(st.sampled_from(["difference", "land and sea"]), seeds, names, units)
def test_both_signs_turn_at_zero(nature, seed, name, unit):
    colors = auto_colors(named(NATURES[nature](seed), name, unit))
    assert colors.norm(0.0) == 0.5
    below, above = lab(colors, colors.norm.inverse(np.array([0.3, 0.7])))
    assert np.linalg.norm(below - above) > 20


@pytest.mark.filterwarnings("ignore:.*but wraps as angles do")
@given(natures, seeds, names, units)
def test_every_value_is_on_the_key_and_none_looks_missing(nature, seed, name, unit):
    values = NATURES[nature](seed)
    values[7, 7] = 0
    colors = auto_colors(named(values, name, unit))
    own, ends = traits(colors.norm), np.array([values.min(), values.max()])
    assert (colors.cmap(colors.norm(ends))[:, 3] == 1).all()
    if not own.period:
        assert (ends[0] < colors.norm.vmin) == (own.extend in ("min", "both"))
        assert (ends[1] > colors.norm.vmax) == (own.extend in ("max", "both"))


@given(natures, seeds, names, st.sampled_from([0, np.nan, 1e7, -1e7]), st.integers(0, 3499))
def test_no_single_cell_changes_the_kind_or_the_scale(nature, seed, name, odd, cell):
    values = NATURES[nature](seed)
    changed = values.copy()
    changed[np.unravel_index(cell, SHAPE)] = odd
    before, after = (auto_colors(named(v, name)) for v in (values, changed))
    assert (before.kind, before.cmap.name) == (after.kind, after.cmap.name)
    assert traits(before.norm).scale == traits(after.norm).scale
    assert np.median(abs(before.norm(values) - after.norm(values)).data) < 0.15


@given(natures, seeds, names, st.floats(0.02, 0.4), st.floats(0.6, 0.98))
def test_limits_are_obeyed(nature, seed, name, low, high):
    values = NATURES[nature](seed)
    vmin, vmax = values.min() + np.ptp(values) * np.array([low, high])
    norm = auto_colors(named(values, name), vmin=vmin, vmax=vmax).norm
    assert (norm.vmin, norm.vmax) == (vmin, vmax)
