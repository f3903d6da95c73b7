"""Joints of shaft and hub: parallel key, involute spline and shrink fit. All take intervals.

Lengths in mm, torques in N m (with their application factor), forces in N, pressures in MPa.
"""

import math

import numpy as np

from optidrive.interval import Real
from optidrive.physics.rotation import rim_force
from optidrive.physics.steel import STEEL_MODULUS

KEY_PRESSURE_SHARE = 0.9  # of the least yield strength of shaft, hub and key; DIN 6892 method C, second-hand
LONGEST_KEY = 1.3  # bearing length over shaft diameter beyond which a key carries no more; unverified
SPLINE_BEARING_SHARE = 0.75  # of the teeth of a flank-centred spline; Roloff/Matek, unverified
SHRINK_FIT_FRICTION = 0.12  # steel on steel, the least of DIN 7190's shrink fits; unverified
SLIP_SAFETY = 1.5  # unverified
REVERSING_SLIP_SAFETY = 2.2  # under a torque that reverses; unverified
SMOOTHING = (
    6.4  # [um] of interference lost: 0.8 Rz on each of two faces of Rz 4 um; DIN 7190:2001, unverified
)
MEAN_STRESS_RATIO = 0.5  # M of a tooth root: that of case-hardened steel, which is the highest; unverified
ROOT_NOTCH = 1.5  # a tooth root's stress concentration under a hoop stress; estimated
# Of parallel keys; DIN 6885-1, unverified
KEY_LENGTHS = np.array(
    [
        *(6.0, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 70, 80, 90),
        *(100, 110, 125, 140, 160, 180, 200, 220, 250, 280, 320, 360, 400),
    ]
)


def key_pressure(torque: Real, diameter: Real, flank_height: Real, length: Real, keys: Real = 1) -> Real:
    """p = 2 T / (d (h - t1) l z), with z = 1 for one key and 1.5 for two: DIN 6892 method C, second-hand.

    `flank_height` is h - t1. `length` is the straight part, without round ends, and at most `LONGEST_KEY`
    diameters. The method is for torque in one direction.
    """
    return rim_force(torque, diameter) / (flank_height * length * (0.5 + 0.5 * keys))


def spline_root_diameter(diameter: Real, module: Real) -> Real:
    """Of a hobbed shaft of this reference diameter; DIN 5480 proportions, unverified."""
    return diameter - 2.3 * module


def spline_pressure(torque: Real, diameter: Real, module: Real, length: Real) -> Real:
    """Flank pressure p = 2 T / (dm l h z 0.75) of an involute spline; Roloff/Matek, unverified.

    DIN 5480 proportions at a reference diameter d of 8 modules or more: flanks h = 0.9 m high, at
    dm = d - 1.1 m, on at least z = d / m - 2 teeth. For lengths up to about 1.3 d.
    """
    flanks = (0.9 * SPLINE_BEARING_SHARE) * (diameter - 2 * module)
    return rim_force(torque, diameter - 1.1 * module) / (flanks * length)


def fit_pressure_needed(
    torque: Real,
    thrust: Real,
    diameter: Real,
    length: Real,
    slip_safety: float = SLIP_SAFETY,
    friction: float = SHRINK_FIT_FRICTION,
) -> Real:
    """p = S sqrt((2 T / d)^2 + Fa^2) / (mu pi d l), so that a shrink fit does not slip: DIN 7190, unverified."""
    force = np.sqrt(rim_force(torque, diameter) ** 2 + thrust**2)
    return force / (diameter * length) * (slip_safety / (friction * math.pi))


def greatest_fit_pressure(hub_yield_strength: Real, diameter_ratio: Real) -> Real:
    """p = (1 - Q^2) Re / sqrt 3, where the hub's bore begins to yield: DIN 7190, unverified.

    Q is the hub's bore over its outside diameter. No safety is included.
    """
    return (1 - diameter_ratio**2) * hub_yield_strength / math.sqrt(3)


def fit_interference(pressure: Real, diameter: Real, diameter_ratio: Real) -> Real:
    """U = 2 p d / (E (1 - Q^2)) [um] that gives a pressure between a steel hub and a solid steel shaft (Lame)."""
    return 2000 * pressure * diameter / (STEEL_MODULUS * (1 - diameter_ratio**2))


def fit_hoop_stress(interference: Real, diameter: Real, outside: Real) -> Real:
    """sigma = E U d / D^2 round the outside of a steel hub on a solid steel shaft, from an interference [um] (Lame).

    It also holds if the hub yields at its bore, as long as its outside stays elastic.
    """
    return STEEL_MODULUS * interference / 1000 * diameter / outside**2


def fit_root_factor(hoop_stress: Real, root_strength: Real) -> Real:
    """Y_M = 1 - 2 M / (1 + M) K sigma / sigma_FE: what a steady hoop stress leaves of a tooth root's strength.

    It follows from a straight Haigh line of slope M through the pulsating strength sigma_FE, with the notch K.
    """
    lost = 2 * MEAN_STRESS_RATIO / (1 + MEAN_STRESS_RATIO) * ROOT_NOTCH * hoop_stress
    return np.maximum(1 - lost / root_strength, 0)


def plastic_reserve(diameter_ratio: Real, safety: float) -> Real:
    """How many times its elastic interference a ductile hub on a solid shaft may have: DIN 7190, unverified.

    That is u, the square of the yielded zone's diameter over the bore. The zone takes at most 30 % of the hub's
    section. The pressure, 1 + ln u - Q^2 u in units of Re / sqrt 3, keeps a `safety` from that at which the whole
    hub yields, -2 ln Q, and the whole shaft, 2; the latter also if a stronger hub stays elastic.
    """
    square, pressure = diameter_ratio**2, np.minimum(-2 * np.log(diameter_ratio), 2) / safety
    by_pressure: Real = 1.0
    for _ in range(10):  # rises towards the root, so stopping early is safe
        by_pressure = np.exp(pressure - 1 + square * by_pressure)
    by_section, by_shaft = 1 + 0.3 * (1 - square) / square, 2 / safety / (1 - square)
    return np.maximum(np.minimum(np.minimum(by_pressure, by_section), by_shaft), 1)
