"""Find the path nearest to some target colours whose lightness is even for several viewers.

A path has one arm (a linear map), or two arms that meet where lightness reverses (a diverging or
a cyclic map). It is a quadratic B-spline in CIELAB. The lightness of its control points is fixed
and evenly spaced, so only their a* and b* are unknown.

The search is a constrained minimisation, by scipy's SLSQP. The cost is the distance from the
target colours, plus a penalty on curvature. The constraints keep the path inside the sRGB gamut,
its lightness even for each viewer, and its two arms distinguishable.
"""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from .._base.types import Floats
from ..color import ciede2000, lab_to_srgb, srgb_to_lab
from ..color._spaces import lab_to_linear
from ..color._vision import seen_with
from .path import spline

_POINTS = 9  # control points of each arm
_STEPS = 51  # steps at which each arm is judged: every fifth entry of a standard map

# The cost. Changing any of these changes the maps that optimize_cmap returns.
_BETWEEN_WEIGHT = 0.15  # of all the samples between the targets, against 1 for the targets
_CURVATURE_WEIGHT = 0.05
_CHROMA_DISCOUNT = 0.75  # of a squared error in chroma: as in CIEDE2000, hue matters more
_VIVID_CHROMA = 15  # the discount fades below this chroma, where a colour has little hue
_SOFT_DISTANCE = 5  # in CIE76: below this the distance is rounded off, to have a gradient at 0
_MAX_CHROMA_BOOST = 1.5  # limits how far the line between two targets bends away from grey

# The constraints.
_MAX_UNEVENNESS = 0.03  # of the mean step; the promise is 5%, also by other models of vision
_MAX_STEP = 6.0  # in CIE76 of a* and b*, so that hue does not jump
_MAX_CENTER_CHROMA = 6  # of a diverging map, whose centre must not look like either side
_ARM_SEPARATION = 18.0  # in CIEDE2000, where two arms are farthest from their joints
_SEPARATION_STRIDE = 3  # CIEDE2000 is slow, so it is checked at every third step

# The solver. SLSQP needs unknowns, cost and constraints all to be of about the size of 1.
_AB_UNIT = 20.0  # the a* or b* that one unit of an unknown stands for
_AB_BOUND = 5  # in those units, which is about the extent of sRGB
_COST_UNIT = 10
_BLACK_GAIN, _WHITE_GAIN, _EVENNESS_GAIN = 50, 20, 10  # scale the margins of the constraints
_ACCEPTED_VIOLATION = 0.03  # of a scaled margin
_FINITE_DIFFERENCE = 1e-5
_BLUE_TO_ORANGE = (0.3, 0.9)  # a direction in a* and b* that every viewer can see


class Arm(NamedTuple):
    """A stretch of a path along which lightness only rises, or only falls."""

    start: float
    """L* at the start."""
    stop: float
    """L* at the end."""
    positions: Floats
    """The position of each target colour along the arm, from 0 to 1."""
    targets: Floats
    """The a* and b* of each target colour."""


class Problem:
    """The minimisation for a path of one or two arms.

    Two arms share one end, or both ends if the path is `closed`. The unknowns, `x`, are the a*
    and b* of the distinct control points, flattened. Methods that take `x` also take a stack of
    them, so that one call gives all the finite differences of a gradient.
    """

    def __init__(self, arms: Sequence[Arm], viewers: Sequence[str], closed: bool) -> None:
        self.arms, self.viewers, self.closed = arms, viewers, closed
        fractions = np.linspace(0, 1, _POINTS)
        self.lightness = np.concatenate([a.start + fractions * (a.stop - a.start) for a in arms])
        # The control point at a joint is doubled, which makes the spline pass through it.
        # `unknown` gives the index of each control point among the distinct ones.
        self.unknown = np.arange(len(self.lightness)) - np.arange(len(arms)).repeat(_POINTS)
        if closed:
            self.unknown[-1] = 0
        self.basis = _spline_basis(self.lightness, len(arms), closed)
        self.target = np.stack([_interpolate_targets(arm) for arm in arms])
        self.weights = np.full((len(arms), _STEPS + 1), _BETWEEN_WEIGHT / _STEPS)
        for weights, arm in zip(self.weights, arms, strict=True):
            weights[np.round(arm.positions * _STEPS).astype(int)] = 1 / len(arm.positions)

    def points(self, x: Floats) -> Floats:
        """Return the control points, in CIELAB."""
        ab = _AB_UNIT * x.reshape(*x.shape[:-1], -1, 2)[..., self.unknown, :]
        lightness = np.broadcast_to(self.lightness[:, None], (*ab.shape[:-1], 1))
        return np.concatenate([lightness, ab], axis=-1)

    def colors(self, x: Floats) -> Floats:
        """Return the path's colours at equal steps of lightness, with shape (..., arm, step, 3)."""
        return np.asarray(self.basis @ self.points(x)[..., None, :, :])

    def cost(self, x: Floats) -> Floats:
        """Return the path's distance from the target colours, plus a penalty on its curvature."""
        ab = self.colors(x)[..., 1:]
        error = ab - self.target
        chroma = np.linalg.norm(self.target, axis=-1)
        chroma_error = (error * self.target).sum(axis=-1) / np.hypot(chroma, _VIVID_CHROMA)
        squared = (error**2).sum(axis=-1) - _CHROMA_DISCOUNT * chroma_error**2
        distance = np.sqrt(squared + _SOFT_DISTANCE**2) * self.weights
        curvature = (np.diff(ab, 2, axis=-2) ** 2).sum(axis=-1) * _CURVATURE_WEIGHT * _STEPS
        total = distance.sum(axis=(-2, -1)) + curvature.sum(axis=(-2, -1)) / _COST_UNIT
        return np.asarray(total / _COST_UNIT)

    def margins(self, x: Floats) -> Floats:
        """Return the margin of every constraint. A path meets them all if none is negative."""
        lab = self.colors(x)
        linear = lab_to_linear(lab)
        step = np.sqrt((np.diff(lab[..., 1:], axis=-2) ** 2).sum(axis=-1) + 1e-9)
        margins = [_BLACK_GAIN * linear, _WHITE_GAIN * (1 - linear), 1 - step / _MAX_STEP]
        two_arms = len(self.arms) == 2
        if two_arms and not self.closed:
            center = lab[..., 0, -1:, 1:]
            margins.append(1 - (center**2).sum(axis=-1) / _MAX_CENTER_CHROMA**2)
        if two_arms:
            margins.append(self._separation_margin(lab))
        for viewer in self.viewers:
            seen = srgb_to_lab(seen_with(lab_to_srgb(lab), viewer))
            margins += _evenness_margins(seen, lab)
            if two_arms:
                margins.append(self._separation_margin(seen))
        return np.concatenate([margin.reshape(*x.shape[:-1], -1) for margin in margins], axis=-1)

    def solve(self) -> Floats | None:
        """Return the control points of the best path found, or None if none meets the constraints.

        The problem has local minima, so the first two starting points are always tried. The others
        are tried only until one succeeds.
        """
        solutions = []
        for tried, start in enumerate(self._starting_points(), start=1):
            x = self._minimize(start)
            if self.margins(x).min() > -_ACCEPTED_VIOLATION:
                solutions.append(x)
            if solutions and tried >= 2:
                return self.points(min(solutions, key=self.cost)).round(2)
        return None

    def _separation_margin(self, lab: Floats) -> Floats:
        """Compare the two arms' colours of equal lightness. They may converge only at a joint."""
        from_joint = np.linspace(1, 0, _STEPS + 1)[::_SEPARATION_STRIDE]
        if self.closed:
            needed = _ARM_SEPARATION * np.sin(np.pi * from_joint) ** 2
        else:  # the outer third of each arm needs the full separation
            needed = _ARM_SEPARATION * np.minimum(1.5 * from_joint, 1) ** 2
        first, second = lab[..., 0, ::_SEPARATION_STRIDE, :], lab[..., 1, ::-_SEPARATION_STRIDE, :]
        margin = (ciede2000(first, second) - needed) / _ARM_SEPARATION
        return np.asarray(margin[..., needed > 1])

    def _starting_points(self) -> list[Floats]:
        """Return paler copies of the targets' least-squares fit, some with their arms pulled apart.

        A pale path is likely to lie inside the gamut, and to be even for every viewer.
        """
        count = self.unknown.max() + 1
        matrix = self.basis.reshape(-1, len(self.unknown)) @ np.eye(count)[self.unknown]
        fit = np.linalg.lstsq(matrix, self.target.reshape(-1, 2), rcond=None)[0].ravel() / _AB_UNIT
        if len(self.arms) == 1:
            side = np.zeros(count)
        elif self.closed:
            side = np.sin(np.linspace(0, 2 * np.pi, count + 1))[:-1]
        else:
            side = np.linspace(-1, 1, count)
        apart = np.outer(side, _BLUE_TO_ORANGE).ravel()
        if apart @ fit < 0:  # give blue to the arm whose targets are bluer
            apart = -apart
        return [0.5 * fit, 0.15 * fit + apart, 0.9 * fit, apart + 0.01, 0.3 * fit - apart]

    def _minimize(self, start: Floats) -> Floats:
        """Run SLSQP from one starting point. Its result may still violate the constraints."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            result = scipy.optimize.minimize(
                self.cost,
                start,
                jac=_gradient(self.cost),
                bounds=[(-_AB_BOUND, _AB_BOUND)] * len(start),
                constraints={"type": "ineq", "fun": self.margins, "jac": _gradient(self.margins)},
                method="SLSQP",
                options={"maxiter": 100, "ftol": 1e-5},
            )
        return np.asarray(result.x)


def _spline_basis(lightness: Floats, arms: int, closed: bool) -> Floats:
    """Return each control point's weight at equal steps of lightness, by arm, step and point."""
    dense = spline(np.eye(len(lightness)), 2, closed)
    if closed:  # start at the joint, which lies half a span before the first control point
        dense = np.roll(dense[:-1], (len(dense) - 1) // (2 * len(lightness)), axis=0)
        dense = np.vstack([dense, dense[:1]])
    distance = np.r_[0, np.abs(np.diff(dense @ lightness)).cumsum()]
    even = np.linspace(0, distance[-1], arms * _STEPS + 1)
    basis = np.transpose([np.interp(even, distance, column) for column in dense.T])
    return np.stack([basis[arm * _STEPS : (arm + 1) * _STEPS + 1] for arm in range(arms)])


def _interpolate_targets(arm: Arm) -> Floats:
    """Return a target a* and b* for every step of an arm.

    A straight line between two hues passes near grey, so its chroma is raised towards theirs.
    """
    along = np.linspace(0, 1, _STEPS + 1)
    targets = arm.targets @ [1, 1j]  # as a* + i b*, whose modulus is the chroma
    straight = np.interp(along, arm.positions, targets)
    chroma = np.interp(along, arm.positions, np.abs(targets))
    boosted = straight * np.minimum(chroma / np.maximum(np.abs(straight), 1e-9), _MAX_CHROMA_BOOST)
    return np.column_stack([boosted.real, boosted.imag])


def _evenness_margins(seen: Floats, lab: Floats) -> list[Floats]:
    """Return the upper and the lower margin of each step in the lightness that a viewer sees."""
    steps = np.diff(seen[..., 0]) * np.sign(np.diff(lab[..., 0]))
    deviation = steps / np.maximum(steps.mean(axis=(-2, -1), keepdims=True), 0.01) - 1
    return [
        _EVENNESS_GAIN * (_MAX_UNEVENNESS - deviation),
        _EVENNESS_GAIN * (_MAX_UNEVENNESS + deviation),
    ]


def _gradient(function: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    """Differentiate by forward differences, in one vectorised call where scipy would make many."""

    def gradient(x: Floats) -> Floats:
        values = function(np.vstack([x, x + _FINITE_DIFFERENCE * np.eye(len(x))]))
        return np.ascontiguousarray((values[1:] - values[0]).T / _FINITE_DIFFERENCE)

    return gradient
