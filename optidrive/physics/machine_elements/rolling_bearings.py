"""Rolling bearings: equivalent loads, basic life, limits and friction; and the loss of a lip seal.

Life is the basic rating life of ISO 281, at 90 % reliability. There is no factor a_ISO: a thin or dirty oil
gives less, a thick and clean one more. Load factors are those of ISO 281 and ISO 76 for normal clearance,
second-hand from the makers' catalogs. Loads are magnitudes [N]. `kind` is an index into `KINDS`, or an
array of them, so one call serves bearings of mixed types. The losses also take intervals.
"""

from typing import NamedTuple

import numpy as np

from optidrive.interval import Real
from optidrive.physics.rotation import power

KINDS = ("ball", "taper", "cylindrical", "spherical", "needle")
BALL, TAPER, CYLINDRICAL, SPHERICAL, NEEDLE = range(len(KINDS))

LIFE_EXPONENT = np.array([3, 10 / 3, 10 / 3, 10 / 3, 10 / 3])
TAKES_THRUST = np.array([True, True, False, True, False])
STATIC_SAFETY = np.array([1.0, 1.5, 1.5, 1.5, 1.5])  # least C0 / P0 in normal running; NSK, second-hand
# [rad] the upper ends of SKF's and Budynas and Nisbett's ranges, second-hand; spherical their lower; needle unverified
SLOPE_LIMIT = np.array([2.9e-3, 1.2e-3, 1.2e-3, 26e-3, 0.3e-3])
MAX_BALL_THRUST = 0.5  # Fa / C0; unverified
THRUST_FRICTION = 3.3  # on the thrust in Palmgren's load: of ball bearings, and about 2 Y of tapered ones
MIN_SEALED = 5.0  # [mm] thinner shafts have shielded bearings and no lip seal

_RADIAL_FACTOR = np.array([0.56, 0.4, 1, 0.67, 1])
_STATIC_RADIAL_FACTOR = np.array([0.6, 0.5, 1, 1, 1])
_BALL_THRUST = (0.172, 0.345, 0.689, 1.03, 1.38, 2.07, 3.45, 5.17, 6.89)  # f0 Fa / C0
_BALL_Y = (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00)


def ball_axial_factor(axial: Real, static_rating: Real, f0: Real) -> Real:
    """Y of a deep-groove ball bearing, by f0 Fa / C0."""
    return np.interp(f0 * axial / static_rating, _BALL_THRUST, _BALL_Y)


def _unless_thrust_is_refused(kind: Real, axial: Real, load: Real) -> Real:
    return np.where(TAKES_THRUST[kind] | (axial <= 0), load, np.inf)


def equivalent_load(
    kind: Real, radial: Real, axial: Real, static_rating: Real, f0: Real, y: Real, y2: Real
) -> Real:
    """P [N]; infinite for a cylindrical or needle bearing under thrust. Columns a kind does not use are ignored.

    Ball: the greater of Fr and 0.56 Fr + Y Fa. Tapered: of Fr and 0.4 Fr + y Fa. Spherical: of Fr + y Fa and
    0.67 Fr + y2 Fa. Each two lines cross at Fa / Fr = e, so e is not needed, and its rounding makes no step.
    """
    flat, steep = _axial_factors(kind, axial, static_rating, f0, y, y2)
    load = np.maximum(radial + flat * axial, _RADIAL_FACTOR[kind] * radial + steep * axial)
    return _unless_thrust_is_refused(kind, axial, load)


def load_factors(
    kind: Real, radial: Real, axial: Real, static_rating: Real, f0: Real, y: Real, y2: Real
) -> tuple[Real, Real]:
    """X and Y of the line that gives the `equivalent_load`."""
    flat, steep = _axial_factors(kind, axial, static_rating, f0, y, y2)
    beyond_e = _RADIAL_FACTOR[kind] * radial + steep * axial > radial + flat * axial
    return np.where(beyond_e, _RADIAL_FACTOR[kind], 1.0), np.where(beyond_e, steep, flat)


def _axial_factors(
    kind: Real, axial: Real, static_rating: Real, f0: Real, y: Real, y2: Real
) -> tuple[Real, Real]:
    """Y up to Fa / Fr = e, and beyond it."""
    spherical = kind == SPHERICAL
    steep = np.where(kind == BALL, ball_axial_factor(axial, static_rating, f0), np.where(spherical, y2, y))
    return np.where(spherical, y, 0), steep


def static_load(kind: Real, radial: Real, axial: Real, y0: Real) -> Real:
    """P0 [N] = X0 Fr + y0 Fa, and at least Fr; y0 of a ball bearing is 0.5. Infinite as for P."""
    load = np.maximum(radial, _STATIC_RADIAL_FACTOR[kind] * radial + y0 * axial)
    return _unless_thrust_is_refused(kind, axial, load)


def taper_pair_thrusts(
    radial: tuple[Real, Real], y: tuple[Real, Real], thrust: Real, induced_factor: float = 0.5
) -> tuple[Real, Real]:
    """Axial loads [N] of two opposed tapered bearings without preload, each inducing 0.5 Fr / y (NSK takes 0.6).

    The radial loads are those at the load centres. A positive outer `thrust` presses on the first bearing,
    a negative one on the second.
    """
    first = np.maximum(induced_factor * radial[0] / y[0], induced_factor * radial[1] / y[1] + thrust)
    return first, first - thrust


def rating_needed(kind: Real, load: Real, revolutions: Real) -> Real:
    """The C [N] whose basic life under the equivalent load [N] is so many revolutions. Valid to P = C / 2."""
    return load * (revolutions * 1e-6) ** (1 / LIFE_EXPONENT[kind])


def life_reserve(kind: Real, rating: Real, needed: Real) -> Real:
    """The basic life with a rating C [N], over the life for which `rating_needed` gave the other [N]."""
    return (rating / needed) ** LIFE_EXPONENT[kind]


class Friction(NamedTuple):
    """Palmgren's coefficients in an oil bath, second-hand from Schaeffler's catalog HR 1."""

    idling: Real  # f0
    loaded: Real  # f1 at P0 = C0
    exponent: Real  # of P0 / C0 in f1


def friction_of(kind: int, code: str) -> Friction:
    """Of one bearing, by the series that its code begins with; an unknown series gets the highest of its type."""
    if kind == BALL:
        if code.startswith(("60", "618", "68")):
            return Friction(1.7, 0.0007, 0.5)
        return Friction(2.0 if code.startswith("62") else 2.3, 0.0009, 0.5)
    if kind == TAPER:
        return Friction(3.0 if code.startswith(("302", "303")) else 4.5, 0.0004, 0.0)
    if kind == CYLINDRICAL:
        return Friction(2.0, 0.0003 if code.startswith("NU2") else 0.00035, 0.0)
    if kind == SPHERICAL:
        return Friction(4.0, 0.0005, 0.33)
    raise ValueError("a needle cage's friction depends on its size; use needle_friction")


def needle_friction(bore: Real, width: Real) -> Friction:
    """Of a needle cage [mm]."""
    return Friction(18 * width / (33 + bore), 0.0005, 0.0)


def idling_loss(idling: Real, mean_diameter: Real, speed: Real, viscosity: Real) -> Real:
    """Power [W] of the torque 1e-7 f0 (nu n)^(2/3) dm^3 N mm, with nu n at least 2000 [mm2/s, rpm].

    For oil up to the middle of the lowest rolling element; deeper oil can treble it.
    """
    return power(1e-10 * idling * np.cbrt(np.maximum(viscosity * speed, 2000)) ** 2 * mean_diameter**3, speed)


def seal_loss(diameter: Real, speed: Real) -> Real:
    """Power [W] of a radial lip seal on a shaft [mm]: 7.69e-6 d^2 n, ISO/TR 14179-2, second-hand."""
    return np.where(diameter < MIN_SEALED, 0.0, 7.69e-6 * diameter**2 * speed)
