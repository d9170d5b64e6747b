"""The path nearest to some wished colours whose lightness is even for several viewers.

Lightness is fixed along the path, and a* and b* of the control points are free. A path has one
arm, or two that meet where lightness turns.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from .._types import Array, Floats
from ..color import ciede2000, lab_to_srgb, srgb_to_lab
from ..color._spaces import lab_to_linear
from ..color._vision import seen_with
from .path import spline

_POINTS = 9  # to an arm
_STEPS = 51
_UNEVEN = 0.03  # leaves room for other models of colour blindness
_APART = 18.0  # CIEDE2000 between two arms, where they are farthest from their joints
_FASTEST = 6.0  # CIE76 in one of the steps
_BETWEEN, _BEND = 0.15, 0.05  # the weights of the way between wishes and of curvature
_SCALE = 20.0


class Arm(NamedTuple):
    """A stretch along which lightness runs one way."""

    start: float
    stop: float
    places: Floats
    """Where along it, from 0 to 1, each wished colour belongs."""
    wishes: Floats
    """Their a* and b*."""


class Problem:
    """Arms, and the viewers who are to see them evenly. Two arms share their end, or both ends."""

    def __init__(self, arms: Sequence[Arm], viewers: Sequence[str], closed: bool) -> None:
        self.arms, self.viewers, self.closed = arms, viewers, closed
        shares = np.linspace(0, 1, _POINTS)
        self.lightness = np.concatenate([a.start + shares * (a.stop - a.start) for a in arms])
        # A doubled control point puts the spline through it. `free` numbers the distinct ones.
        self.free = np.arange(len(self.lightness)) - np.arange(len(arms)).repeat(_POINTS)
        self.free[-1] = 0 if closed else self.free[-1]
        dense = spline(np.eye(len(self.lightness)), 2, closed)
        if closed:  # start at the joint
            dense = np.roll(dense[:-1], (len(dense) - 1) // (2 * len(self.lightness)), axis=0)
            dense = np.vstack([dense, dense[:1]])
        way = np.r_[0, np.abs(np.diff(dense @ self.lightness)).cumsum()]
        even = np.linspace(0, way[-1], len(arms) * _STEPS + 1)
        basis = np.transpose([np.interp(even, way, column) for column in dense.T])
        self.basis = np.stack([basis[i * _STEPS :][: _STEPS + 1] for i in range(len(arms))])
        along = np.linspace(0, 1, _STEPS + 1)
        self.target = np.stack([_between(arm, along) for arm in arms])
        self.weights = np.full((len(arms), _STEPS + 1), _BETWEEN / _STEPS)
        for weights, arm in zip(self.weights, arms, strict=True):
            weights[np.round(arm.places * _STEPS).astype(int)] = 1 / len(arm.places)

    def points(self, x: Floats) -> Floats:
        """Return the control points of one or several solutions."""
        ab = _SCALE * x.reshape(*x.shape[:-1], -1, 2)[..., self.free, :]
        return np.concatenate(
            [np.broadcast_to(self.lightness[:, None], (*ab.shape[:-1], 1)), ab], -1
        )

    def colors(self, x: Floats) -> Floats:
        """Return CIELAB at equal steps of lightness, by arm and step."""
        return np.asarray(self.basis @ self.points(x)[..., None, :, :])

    def cost(self, x: Floats) -> Floats:
        """Return how far a path is from the wish, and how much it bends."""
        ab = self.colors(x)[..., 1:]
        error, chroma = ab - self.target, np.linalg.norm(self.target, axis=-1)
        # As in CIEDE2000, a vivid colour is changed less by its chroma than by its hue.
        paler = (error * self.target).sum(axis=-1) / np.hypot(chroma, 15)
        miss = np.sqrt((error**2).sum(axis=-1) - 0.75 * paler**2 + 25) * self.weights
        bend = (np.diff(ab, 2, axis=-2) ** 2).sum(axis=-1) * _BEND * _STEPS
        return np.asarray((miss.sum(axis=(-2, -1)) + bend.sum(axis=(-2, -1)) / 10) / 10)

    def slack(self, x: Floats) -> Floats:
        """Return numbers that are all positive if a path is in gamut, even, and unambiguous."""
        lab = self.colors(x)
        linear = lab_to_linear(lab)
        speed = np.sqrt((np.diff(lab[..., 1:], axis=-2) ** 2).sum(axis=-1) + 1e-9)
        parts = [50 * linear, 20 * (1 - linear), 1 - speed / _FASTEST]
        if len(self.arms) == 2 and not self.closed:  # a centre with a hue would take sides
            parts.append(1 - (lab[..., 0, -1:, 1:] ** 2).sum(axis=-1) / 6**2)
        for viewer in ["normal", *self.viewers]:
            seen = lab if viewer == "normal" else as_seen(lab, viewer)
            if viewer != "normal":
                steps = np.diff(seen[..., 0]) * np.sign(np.diff(lab[..., 0]))
                off = steps / np.maximum(steps.mean(axis=(-2, -1), keepdims=True), 0.01) - 1
                parts += [10 * (_UNEVEN - off), 10 * (_UNEVEN + off)]
            if len(self.arms) == 2:
                shares = np.linspace(1, 0, _STEPS + 1)[::3]
                wanted = _APART * (
                    np.sin(np.pi * shares) ** 2 if self.closed else np.minimum(1.5 * shares, 1) ** 2
                )
                apart = ciede2000(seen[..., 0, ::3, :], seen[..., 1, ::-3, :])
                parts.append(((apart - wanted) / _APART)[..., wanted > 1])
        return np.concatenate([part.reshape(*x.shape[:-1], -1) for part in parts], axis=-1)

    def solve(self) -> Floats | None:
        """Return the control points of the best path that is found, if any is."""
        design = self.basis.reshape(-1, len(self.free)) @ np.eye(self.free.max() + 1)[self.free]
        wish = np.linalg.lstsq(design, self.target.reshape(-1, 2), rcond=None)[0].ravel() / _SCALE
        # Blue against orange is a pair of sides that all viewers tell apart.
        side = np.sin(np.linspace(0, 2 * np.pi, len(wish) // 2 + self.closed))[: len(wish) // 2]
        side = side if self.closed else np.linspace(-1, 1, len(side))
        tilt = np.outer(side, [0.3, 0.9]).ravel() * (len(self.arms) - 1)
        tilt *= 1 if tilt @ wish >= 0 else -1
        found = []
        starts = [0.5 * wish, 0.15 * wish + tilt, 0.9 * wish, tilt + 0.01, 0.3 * wish - tilt]
        for number, start in enumerate(starts):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Values in x were outside bounds")
                x = scipy.optimize.minimize(
                    self.cost,
                    start,
                    jac=_gradient(self.cost),
                    bounds=[(-5, 5)] * len(wish),
                    constraints={"type": "ineq", "fun": self.slack, "jac": _gradient(self.slack)},
                    method="SLSQP",
                    options={"maxiter": 100, "ftol": 1e-5},
                ).x
            found += [x] if self.slack(x).min() > -0.03 else []
            if found and number:
                return self.points(min(found, key=self.cost)).round(2)
        return None


def as_seen(lab: Floats, viewer: str) -> Floats:
    """Return CIELAB colours as a viewer sees them."""
    return srgb_to_lab(seen_with(lab_to_srgb(lab), viewer))


def _between(arm: Arm, along: Floats) -> Array:
    """Interpolate the wishes. The way from one hue to another does not turn grey."""
    wishes = arm.wishes @ [1, 1j]
    straight = np.interp(along, arm.places, wishes)
    chroma = np.interp(along, arm.places, np.abs(wishes))
    lifted = straight * np.minimum(chroma / np.maximum(np.abs(straight), 1e-9), 1.5)
    return np.column_stack([lifted.real, lifted.imag])


def _gradient(function: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    def gradient(x: Floats) -> Floats:
        values = function(np.vstack([x, x + 1e-5 * np.eye(len(x))]))
        return np.ascontiguousarray((values[1:] - values[0]).T / 1e-5)

    return gradient
