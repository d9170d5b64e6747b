"""The colours that cetmaps chooses pass its own audit, in any of matplotlib's plots."""

import numpy as np
from hypothesis import given, settings, strategies as st
from matplotlib.figure import Figure

from cetmaps import audit_figure, auto_colors, power_law_noise

Y, X = np.mgrid[:24, :32]
FIELDS = {
    "signed": lambda z: z,
    "mostly positive": lambda z: z + 1.7,
    "offset": lambda z: 280 + 5 * z,
    "decades": lambda z: 10 ** (2 * z),
    "decades and zeros": lambda z: np.where(z > -1, 10 ** (2 * z), 0),
    "spike": lambda z: np.where((X == 3) & (Y == 4), 1e4, z),
    "counts": lambda z: np.floor(np.exp(z)),
    "codes": lambda z: np.array([11, 42, 21, 90, 31])[np.digitize(z, [-1, -0.3, 0.3, 1])],
    "mask": lambda z: 1.0 * (z > 0),
    "degrees": lambda z: 100 * z % 360,
    "orientations": lambda z: z % np.pi,
    "phase": lambda z: np.angle(np.exp(2j * z)),
    "holes": lambda z: np.where(z > 1, np.nan, z),
}


@settings(max_examples=50)
@given(
    name=st.sampled_from(list(FIELDS)),
    seed=st.integers(0, 999),
    method=st.sampled_from(["imshow", "pcolormesh", "scatter"]),
    options=st.sampled_from([{}, {"robust": True}, {"levels": 7}]),
)
def test_chosen_colors_have_no_fault(name, seed, method, options):
    values = FIELDS[name](power_law_noise(X.shape, 1.8, rng=seed))
    colors, ax = auto_colors(values, **options), Figure().subplots()
    if method == "scatter":
        artist = ax.scatter(X, Y, c=values, **colors)
    else:
        artist = getattr(ax, method)(values, **colors)
    ax.figure.colorbar(artist)
    assert [str(f) for f in audit_figure(ax.figure) if f.verdict != "note"] == []
