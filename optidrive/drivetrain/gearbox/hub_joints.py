"""The joint of a hub and its shaft: the simplest of key, shrink fit, two keys and spline that carries the torque."""

from typing import NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox.load_factors import LoadFactors
from optidrive.drivetrain.gearbox.settings import Gearbox
from optidrive.drivetrain.gearbox.shaft import Seat
from optidrive.interval import Real
from optidrive.physics.machine_elements import joints

JOINTS = ("cut on the shaft", "key", "shrink fit", "two keys", "spline")
CUT, KEY, SHRINK_FIT, TWO_KEYS, SPLINE = range(len(JOINTS))

KEY_YIELD = 430.0  # [MPa] of drawn C45 key steel; unverified
RARE_PEAK = 1.5  # a ductile key or spline may carry this much more in rare peaks: DIN 6892's f_L, unverified
REVERSING_KEY = 0.5  # on its pressure: DIN 6892's f_W for a million reversals, unverified
REVERSING_SPLINE = 0.7  # on its pressure; estimated
_SPLINE_PRESSURE = 0.5  # of the lesser yield strength; estimated, since splines fret
_SPLINE_MODULE = 1 / 20  # of the diameter: the middle of DIN 5480's range
_FIT_SAFETY = 1.2  # against yield of a hub that is shrunk on; estimated, for the scatter of the interference
_KEYWAY_MARGIN = 1.0  # [mm] of seat beyond each end of a key
_LIGHTEST_STEEL = 7600.0  # [kg/m3]
_MIN_FIT_STRENGTH = 200.0  # [MPa]: weaker hubs creep or crack, and get no shrink fit


class Joint(NamedTuple):
    """`kind` indexes `JOINTS`. Pressures in MPa; `core` [mm] is the diameter that is left to carry the load.

    `key` holds a parallel key's width, height and length [mm], where there is one, and `keyway_depths` [mm] are
    those in the shaft and the hub.
    """

    kind: np.ndarray
    pressure: Real
    allowed: Real
    core: Real
    key: tuple[Real, Real, Real]
    keyway_depths: tuple[Real, Real]


def joint_of(
    gearbox: Gearbox, seat: Seat, torque: Real, factors: LoadFactors, shaft_yield: Real, splined: bool = False
) -> Joint:
    """Under a running torque [N m]. On a free end the hub is the user's, and only shaft and key are rated."""
    diameter, length, blank = seat.diameter, seat.length, seat.gear and seat.gear.blank
    bearing = np.minimum(length, joints.LONGEST_KEY * diameter)
    weakest = np.minimum(shaft_yield, blank.body.hub_strength) if blank else shaft_yield
    lasting = torque * max(factors.highest, factors.peak / RARE_PEAK)
    of_key, of_spline, slip_safety = 1.0, 1.0, joints.SLIP_SAFETY
    if factors.reversing:
        of_key, of_spline, slip_safety = REVERSING_KEY, REVERSING_SPLINE, joints.REVERSING_SLIP_SAFETY

    keys = gearbox.parallel_keys
    over, up_to, width, height, shaft_depth, hub_depth = keys[:, np.searchsorted(keys[1, :-1], diameter)]
    straight = np.minimum(length - width, bearing)
    keyable = (over < diameter) & (diameter <= up_to) & (straight > 0)
    if blank:
        keyable &= diameter + 2 * hub_depth <= blank.body.largest_bore
    on_key = np.where(keyable, joints.key_pressure(lasting, diameter, height - shaft_depth, straight), np.inf)
    key_limit = of_key * joints.KEY_PRESSURE_SHARE * np.minimum(weakest, KEY_YIELD)

    on_fit: Real = np.inf
    fit_limit = 1.0
    if seat.gear and blank and blank.body.form != "pulley" and blank.body.hub_strength >= _MIN_FIT_STRENGTH:
        thrust = seat.gear.stage.bodies[seat.gear.end].axial
        on_fit = joints.fit_pressure_needed(
            torque * factors.peak, thrust * factors.peak, diameter, length, slip_safety
        )
        on_fit = np.where(blank.may_be_shrunk, on_fit, np.inf)
        fit_limit = joints.greatest_fit_pressure(weakest, diameter / blank.hub_on(diameter)) / _FIT_SAFETY

    module = diameter * _SPLINE_MODULE
    on_two = on_key * joints.key_pressure(1, 1, 1, 1, keys=2) / joints.key_pressure(1, 1, 1, 1)
    pressures: list[Real] = [
        0.0,
        on_key,
        on_fit,
        on_two,
        joints.spline_pressure(lasting, diameter, module, bearing),
    ]
    limits: list[Real] = [1.0, key_limit, fit_limit, key_limit, of_spline * _SPLINE_PRESSURE * weakest]
    serving = [
        blank.cut if blank else False,
        *(p <= most for p, most in zip(pressures[1:-1], limits[1:], strict=False)),
    ]
    kind = np.select(np.broadcast_arrays(diameter, *serving)[1:], range(SPLINE), SPLINE)
    kind = np.full_like(kind, SPLINE) if splined else kind
    core = np.where(kind == SPLINE, joints.spline_root_diameter(diameter, module), diameter)
    pressure, allowed = np.choose(kind, pressures), np.choose(kind, limits)

    # A key has a length of the series if one serves, and otherwise fills its seat
    standard = _standard_key_length(length, straight + width)
    rise = straight / np.clip(standard - width, 1e-9, np.maximum(straight, 1e-9))
    serves = ((kind == KEY) | (kind == TWO_KEYS)) & (pressure * rise <= allowed)
    key = width, height, np.where(serves, standard, straight + width)
    return Joint(
        kind, np.where(serves, pressure * rise, pressure), allowed, core, key, (shaft_depth, hub_depth)
    )


def _standard_key_length(seat: Real, useful: Real) -> Real:
    """[mm]: the first of the series that reaches the `useful` length, or else the last that the seat holds; or zero."""
    series = joints.KEY_LENGTHS
    held = np.searchsorted(series, seat - 2 * _KEYWAY_MARGIN, "right") - 1
    return series[np.minimum(np.searchsorted(series, useful), held)] * (held >= 0)


def interference_band(seat: Seat, joint: Joint) -> tuple[Real, Real, Real]:
    """Interferences [um] of a shrink fit: the least that holds, the most that is elastic, and the most allowed.

    All are zero for other joints, and for a hub that is lighter than steel, whose stiffness is not known here.
    """
    if seat.gear is None or seat.gear.blank.body.density < _LIGHTEST_STEEL:
        return 0.0, 0.0, 0.0
    return _band_in_steel(seat, joint)


def root_tension(seat: Seat, joint: Joint) -> Real:
    """[MPa] round a gear's root circle, at the tightest that its shrink fit may be; zero for other joints.

    The gear is taken as a solid disc of steel, which errs high.
    """
    assert seat.gear
    return joints.fit_hoop_stress(_band_in_steel(seat, joint)[2], seat.diameter, seat.gear.blank.body.root)


def _band_in_steel(seat: Seat, joint: Joint) -> tuple[Real, Real, Real]:
    assert seat.gear
    ratio = seat.diameter / seat.gear.blank.hub_on(seat.diameter)
    needed, elastic = (
        joints.fit_interference(pressure, seat.diameter, ratio)
        for pressure in (joint.pressure, joint.allowed * _FIT_SAFETY)
    )
    # A small or thin hub has little plastic reserve, but stays elastic once its faces are smoothed
    allowed = np.maximum(elastic * joints.plastic_reserve(ratio, _FIT_SAFETY), elastic + joints.SMOOTHING)
    band = needed + joints.SMOOTHING, elastic, allowed
    least, elastic, most = (np.where(joint.kind == SHRINK_FIT, figure, 0.0) for figure in band)
    return least, elastic, most
