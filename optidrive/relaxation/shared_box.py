"""Lower bounds on a box that several stages share, as a sum over those stages.

The box's mass and volume are sums of products of the stages' lengths, widths and heights, with positive
coefficients. Such a posynomial is convex in the logarithms of its variables, so its tangent there never lies above
it; and the tangent is a sum of one term for each stage (the condensation of geometric programming). Any point of
tangency gives a true bound. It is close near that point, with an error of second order.

What the slowest stage decides alone is kept exact, and only the rest is replaced by its tangent.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox import proportions
from optidrive.drivetrain.gearbox.enclosures.box import box_area, casing
from optidrive.interval import ROUNDING_SLACK, Interval, Real

_STEP = 1e-5  # in the logarithm, for the tangent's slopes


class Extents(NamedTuple):
    """What one stage gives a box [mm]. The lengths and the widths add up; the height is at least any stage's.

    The slowest stage sets the `wall`, and how far feet and bosses `stand` out at both sides together.
    `shaft` [kg/mm] is the stage's shaft at an end of the box, which passes through the other stages' `plane`.
    `beside` [kg/mm] are the shafts of a stage that uses the plane of a slower one.
    """

    length: Real
    height: Real
    width: Real
    plane: Real
    wall: Real
    shaft: Real
    beside: Real
    stand: Real


NOTHING = Extents(*[0.0] * len(Extents._fields))


class SharedBox(NamedTuple):
    """Stages from the slow end. The one of rank `tallest` is taken to set the height."""

    stages: Sequence[Extents]
    webs: bool
    tallest: int = 0

    @property
    def inside(self) -> tuple[Real, Real, Real]:
        """Length, height and width [mm]."""
        webs = self.stages[0].wall * (len(self.stages) - 1) if self.webs else 0.0
        length, width = (sum(getattr(stage, name) for stage in self.stages) for name in ("length", "width"))
        return length, self.stages[self.tallest].height, width + webs

    def with_inside(self, length: Real, height: Real, width: Real) -> "SharedBox":
        """The slowest stage makes up the difference to these sizes [mm]."""
        own, slowest = self.inside, self.stages[0]
        sides = slowest.length + length - own[0], height, slowest.width + width - own[2]
        return SharedBox([Extents(*sides, *slowest[3:]), *self.stages[1:]], self.webs)

    @property
    def outside(self) -> tuple[Real, Real, Real]:
        (length, height, width), slowest = self.inside, self.stages[0]
        return (
            length + 2 * (1 + proportions.FLANGE) * slowest.wall,
            height + 2 * slowest.wall,
            width + slowest.stand,
        )

    @property
    def area(self) -> Real:
        """[mm2], at the height of the slowest stage, as `first_area` has it."""
        return box_area(*self._replace(tallest=0).inside, self.stages[0].wall)

    @property
    def wall_volume(self) -> Real:
        """[mm3]."""
        (length, height, width), wall = self.inside, self.stages[0].wall
        plates = sum(x * y * z for _, (x, y, z), _, _ in casing(length, height, width, wall).values())
        return 2 * plates + (length * height * wall * (len(self.stages) - 1) if self.webs else 0.0)

    @property
    def passing_shafts(self) -> Real:
        """[kg] of shafts where they pass through a plane that another stage sets."""
        if len(self.stages) == 1:
            return 0.0
        other = self.stages[len(self.stages) % 2]
        shared = sum(stage.beside * self.stages[rank % 2].plane for rank, stage in enumerate(self.stages[2:]))
        return self.stages[0].shaft * self.stages[1].plane + self.stages[-1].shaft * other.plane + shared


Measure = Callable[[SharedBox], Real]


class Tangent(NamedTuple):
    """One stage's term: `constant` plus each slope times the logarithm of that extent over its `reference`."""

    constant: float
    slopes: Extents
    reference: Extents

    def at(self, extents: Extents) -> Real:
        """For intervals, its least value."""
        total = self.constant
        for slope, value, reference in zip(self.slopes, extents, self.reference, strict=True):
            if slope > 0:
                least = value.lo * (1 - ROUNDING_SLACK) if isinstance(value, Interval) else value
                total = total + slope * (np.log(np.fmax(least, 1e-12)) - math.log(reference))
        return total

    def most_at(self, extents: Extents) -> Real:
        """The stage's term of an upper bound, if the measure is of the second degree; for intervals, its greatest.

        Each product is at most the mean of the two squares, taken relative to the references.
        """
        total: Real = 0.0
        for slope, value, reference in zip(self.slopes, extents, self.reference, strict=True):
            if slope > 0:
                most = value.hi * (1 + ROUNDING_SLACK) if isinstance(value, Interval) else value
                total = total + slope / 2 * (most / reference) ** 2
        return total


def tangents(measure: Measure, box: SharedBox) -> list[Tangent]:
    """By rank, of all of a measure that needs the faster stages, at a box of plain numbers."""
    count = len(box.stages)

    # Each extent in turn is moved up, then down; the last trial moves none
    moved = np.exp(
        _STEP * np.hstack([np.eye(size := count * len(NOTHING)), -np.eye(size), np.zeros((size, 1))])
    )
    stages = [
        Extents(*own) for own in np.array(box.stages)[:, :, None] * moved.reshape(count, len(NOTHING), -1)
    ]
    alone = [stages[0], *[NOTHING] * (count - 1)]
    shared = measure(box._replace(stages=stages)) - measure(box._replace(stages=alone))
    slopes = (shared[:size] - shared[size:-1]).reshape(count, -1) / (2 * _STEP)
    slopes[slopes < 1e-8 * slopes.max()] = 0  # rounding
    constants = shared[-1] * slopes.sum(axis=1) / max(slopes.sum(), 1e-300)
    return [
        Tangent(float(c), Extents(*own.tolist()), at)
        for c, own, at in zip(constants, slopes, box.stages, strict=True)
    ]
