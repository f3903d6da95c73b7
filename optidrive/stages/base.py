"""The stage contract: all that a kind of stage supplies, and all that the rest of the program knows of it.

An option is one stage that could be built. It pairs a shape, the dimensionless geometry such as teeth and
profile shifts, with a size, the scale such as module and face width. An `OptionSet` holds every row of a
table of shapes at every row of a table of sizes.

`size`, `inertia`, `sound_power`, `losses`, `shaft_interfaces` and the checks that need a size are plain formulas
over `Columns`. They get arrays for exact ratings and intervals for the search's bounds, so they must keep to the
operations of `optidrive.interval`, and a kind writes no bounds. Trigonometry and look-ups are done
beforehand, as columns of the shapes.
"""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from optidrive.interval import Interval, Real
from optidrive.physics import rotation
from optidrive.stages.checks import TIE, Category, Check, all_pass, part_id
from optidrive.stages.option_table import Columns, Table, length, rows
from optidrive.stages.outline_gear import OutlineGear
from optidrive.stages.planet_layout import PlanetLayout, PlanetSeat


class LoadStep(NamedTuple):
    """A share of the running time, with its torque and speed as positive factors on the nominal ones."""

    share: float
    torque: float
    speed: float
    other_flank: bool = False  # the torque is against the nominal one
    back_driven: bool = False  # the load drives the input, as in braking or in lowering a hoist


STEADY = (LoadStep(1.0, 1.0, 1.0),)
CORRECTION_ERROR = 0.1  # of the tilt, left by a lead correction: B1 of ISO 6336-1 for such flanks
CORRECTED_SHARE = 0.3  # of the least tilt, which no correction removes; estimated
MOMENT = 1e-9  # [h]: a life so short that every S-N curve gives its static strength


class ShaftTilt(NamedTuple):
    """The angle [rad] by which a mesh's shafts or pins open it, under the nominal load times the service factor.

    `directed` comes from forces of known direction, so that a lead correction can cancel it; `undirected` from the
    others. No mesh is taken as truer than `least`. `share` is the load at hand over that design load.
    """

    least: float = 0.0
    directed: Real = 0.0
    undirected: Real = 0.0
    share: float = 1.0

    def left(self, corrected: bool, load_ratio: Real = 1.0) -> Real:
        """The angle [rad] that the flanks meet at, with or without a lead correction for the design load.

        `load_ratio` multiplies the tooth forces, and so the directed part.
        """
        directed = self.directed * load_ratio
        if not corrected:
            return self.share * np.maximum(directed + self.undirected, self.least)
        missed = directed * (abs(self.share - 1) + CORRECTION_ERROR) + self.undirected * self.share
        return np.maximum(missed, CORRECTED_SHARE * self.least * self.share)


class Load(NamedTuple):
    """The load at a stage's input: speed [rpm], nominal torque [N m] before the service factor, life [h].

    `peak` is the greatest torque over the nominal one, so at least that of any step of the `spectrum`.

    A stage that stands in a gearbox has a `tilt`, even if a zero one. The gearbox then balances the heat, and gives
    an `oil_temperature` [C] where its oil is hotter than the stage's own settings say.
    """

    speed: Real
    torque: Real
    service_factor: float
    life: float
    peak: float = 1.0
    spectrum: tuple[LoadStep, ...] = STEADY
    tilt: ShaftTilt | None = None
    oil_temperature: Real = None

    def of_rows(self, rows: np.ndarray) -> Load:
        """The load on some of the options."""

        def some(value: Real) -> Real:
            return value[rows] if isinstance(value, Interval) or np.ndim(value) else value

        tilt = self.tilt and ShaftTilt(*map(some, self.tilt))
        return self._replace(
            speed=some(self.speed),
            torque=some(self.torque),
            tilt=tilt,
            oil_temperature=some(self.oil_temperature),
        )

    @property
    def power(self) -> Real:
        """The nominal power [W]."""
        return rotation.power(self.torque, self.speed)

    @property
    def steady(self) -> bool:
        """Whether there is neither a spectrum nor a peak."""
        return self.peak == 1 and self.spectrum == STEADY

    @property
    def reversing(self) -> bool:
        """Whether the torque changes its sense. It stays true in each of the `steps`, and at the peak."""
        return any(step.other_flank for step in self.spectrum)

    @property
    def back_driven(self) -> bool:
        """Whether the load drives the input in some step."""
        return any(step.back_driven for step in self.spectrum)

    @property
    def highest(self) -> float:
        """The factor on the running torque in the heaviest step."""
        return max(step.torque for step in self.spectrum)

    @property
    def overload(self) -> float:
        """The factor on the running torque for static strength; a peak takes no service factor."""
        return max(self.peak, self.service_factor * self.highest)

    @property
    def top_speed(self) -> Real:
        """The speed [rpm] in the fastest step."""
        return self.speed * max(step.speed for step in self.spectrum)

    def equivalent(self, exponent: float) -> float:
        """The factor on the running torque that does the spectrum's damage at the nominal speed and life.

        For a part whose life in turns goes as torque ** -exponent.
        """
        damage = sum(step.share * step.speed * step.torque**exponent for step in self.spectrum)
        return float(damage ** (1 / exponent))

    def scaled(self, torque: float, speed: float) -> Load:
        """The same duty, with its nominal torque and speed moved by these factors.

        The spectrum and the peak are rescaled, so that they keep their absolute values.
        """
        spectrum = tuple(s._replace(torque=s.torque / torque, speed=s.speed / speed) for s in self.spectrum)
        moved = self._replace(speed=self.speed * speed, torque=self.torque * torque, peak=self.peak / torque)
        return moved._replace(spectrum=spectrum, tilt=self._tilt_at(torque))

    def _tilt_at(self, factor: float) -> ShaftTilt | None:
        return self.tilt and self.tilt._replace(share=self.tilt.share * factor)

    def steps(self) -> list[Load]:
        """The load with each step of the spectrum in turn as its nominal point."""
        return [self.scaled(step.torque, step.speed) for step in self.spectrum]

    def at_peak(self) -> Load:
        """A steady load that lasts a moment: the peak torque at the highest speed, with no service factor."""
        tilt = self._tilt_at(self.peak / self.service_factor)
        moment = (LoadStep(1.0, 1.0, 1.0, self.reversing),)
        return Load(
            self.top_speed, self.torque * self.peak, 1.0, MOMENT, 1.0, moment, tilt, self.oil_temperature
        )


class Size(NamedTuple):
    """The bulk of a stage's moving parts, in mm and kg.

    `volume` is the space that they sweep, and `diameter` the outside diameter of the largest.
    """

    volume: Real
    mass: Real
    diameter: Real
    centre_distance: Real


class Losses(NamedTuple):
    """Output power = input power x (1 - `share`) - `drag` [W]. Only `share` may depend on torque."""

    share: Real
    drag: Real = 0.0


class ShaftInterface(NamedTuple):
    """The body that a stage puts on its input or output shaft [mm], and its running forces there [N]."""

    form: Literal["gear", "ring", "bevel", "worm", "carrier", "pulley", "other"]  # a worm's wheel is a gear
    diameter: Real  # outside
    width: Real  # along the shaft
    root: Real  # under the teeth or grooves: the thickest shaft that it can be cut on, and its thickest hub
    largest_bore: Real  # that leaves a rim
    mass: Real  # [kg] solid to the axis; of a ring, its toothed rim alone
    material: str
    density: float  # [kg/m3]
    hub_strength: float  # [MPa] the yield strength that a key, spline or shrink fit meets in it
    steel: str | None = None  # the shaft steel that it is made of, if it can be cut on its shaft
    tangential: Real = 0.0
    radial: Real = 0.0  # pushes the gears apart; of a pulley or carrier, the whole force across the shaft
    axial: Real = 0.0
    pitch_radius: Real = 0.0  # at which the forces act
    inside: Real = 0.0  # a ring's tip diameter
    helical: bool = False  # its teeth or threads have a hand
    steady: bool = False  # `radial` is a tension, set for the design load, that does not follow the torque
    rim_share: Real = None  # of `mass`, outside `largest_bore`; where a kind gives it, bounds are closer
    max_deflection: Real = None  # of the shaft at this gear, where there is a limit
    # A spiral bevel gear has its `axial` force on the concave flank and its `radial` force on the convex one. On the
    # other flank each is less by its drop, and may reverse.
    hand: Literal["left", "right"] | None = None
    radial_drop: Real = 0.0
    axial_drop: Real = 0.0

    @property
    def has_external_teeth(self) -> bool:
        return self.form in ("gear", "bevel", "worm")

    def spiral_forces(self, concave: Real) -> tuple[Real, Real]:
        """Radial and axial force [N] on a spiral bevel gear that is loaded on its `concave` flank, or the other."""
        return self.radial - concave * self.radial_drop, self.axial - (1 - concave) * self.axial_drop


class ToothRoots(NamedTuple):
    """What a stage's checks call one gear, in each of its meshes, and the pulsating strength sigma_FE [MPa]."""

    names: tuple[str, ...]
    strength: float


class Idler(NamedTuple):
    """A gear on a shaft of its own, in line between a stage's two others. `body` has the forces of one mesh."""

    body: ShaftInterface
    speed: Real  # [rpm]
    distances: tuple[Real, Real]  # [mm] from the input shaft and from the output shaft


class Lubrication(NamedTuple):
    """The oil's temperature [C] and viscosity [mm2/s] that a stage is rated at, or no temperature if it has no oil.

    The others are what the stage's own table says of the heat balance, and None where it is silent.
    """

    temperature: float | None = None
    viscosity: float = 30.0  # of a grease's base oil in a warm bearing; estimated
    air_temperature: float | None = None
    max_oil_temperature: float | None = None
    running_share: float | None = None
    cooling: Literal["bath", "fan", "circulation"] | None = None  # the most that is allowed
    cooler_is_failure: bool = False  # unless it is asked for, and not only advised against


class Traits(NamedTuple):
    """What all options of a set share, as far as the layout rules and the gearbox need to know."""

    axes: Literal["parallel", "coaxial", "intersecting", "crossed"] = "parallel"
    reverses: bool = False  # the output turns against the input; for parallel or coaxial shafts
    right_angle: bool = False
    self_locking: bool = False  # certain to hold its load at rest
    back_drives: bool = True  # certain not to hold it; where friction leaves doubt, both are false
    place: Literal["fast", "enclosed", "slow"] = "enclosed"  # mounting position: belts fast, chains slow
    shaft_angle: float = 90.0  # [degrees] of intersecting shafts; crossed ones are at a right angle
    overhung: tuple[bool, bool] = (False, False)  # the input or output body has no bearing beyond it
    oiled: bool = True  # an enclosed stage that runs in oil needs seals
    outside: bool = False  # stands outside the housing; no shaft, bearing or wall is counted for it
    lets_go: bool = False  # it can slip or open, so a self-locking stage before it holds no load after it
    idler: bool = False  # a third gear stands between its two shafts

    @property
    def angled(self) -> bool:
        """Whether the output shaft stands at an angle to the input shaft."""
        return self.axes in ("intersecting", "crossed")

    @property
    def offsets(self) -> bool:
        """Whether its centre distance moves the gearbox's output shaft away from the input."""
        return self.axes in ("parallel", "crossed") and not self.outside


class RatioSpan(NamedTuple):
    """The ratios, input speed over output speed, that a stage may have in some duty."""

    least: float
    most: float

    def holds(self, ratio: Any) -> Any:
        """Which of these ratios lie in the span, rounding aside."""
        return (ratio >= self.least * (1 - TIE)) & (ratio <= self.most * (1 + TIE))


class OptionSet(ABC):
    """Every shape in one table at every size in another, all alike in material, rating method and traits.

    `shapes` has a column `ratio`, input speed over output speed. The methods' `options` give the columns of
    both tables for some options, and `load` is at the stage's input.
    """

    rates_spectrum = False  # its `checks` heed the load's spectrum and peak; else they get one step at a time
    rates_noise = False  # it has a model for `sound_power`
    pinion_drives = True  # false for a gear pair that raises the speed: its results list the wheel first

    def __init__(self, kind: str, shapes: Table, sizes: Table, traits: Traits) -> None:
        self.kind, self.shapes, self.sizes, self.traits = kind, shapes, sizes, traits

    def geometry_checks(self, shapes: Columns) -> Iterable[Check]:
        """Checks of the shape alone. They get arrays only, once, and remove shapes before the search."""
        return ()

    @abstractmethod
    def size(self, options: Columns) -> Size:
        """Volume, mass, diameter and centre distance, without shafts, bearings or housing."""

    @abstractmethod
    def inertia(self, options: Columns) -> Real:
        """The moment of inertia [kg m2] of the parts that `size` weighs, referred to the stage's input shaft."""

    def sound_power(self, options: Columns, load: Load) -> Real:
        """The estimated sound power at the nominal load, over that of 0 dB. Only a set that `rates_noise` has one."""
        raise NotImplementedError(f"{self.kind} has no noise model")

    @abstractmethod
    def losses(self, options: Columns, load: Load) -> Losses:
        """The power lost at the nominal load."""

    def search_filters(self, options: Columns) -> Iterable[Check]:
        """Which pairings of shape and size a search tries. A design that the user gives need not pass them."""
        return ()

    def prefilters(self, options: Columns, load: Load) -> Iterable[Check]:
        """Cheap checks that every option which passes `checks` passes too. Only for speed."""
        return ()

    @abstractmethod
    def checks(self, options: Columns, load: Load) -> Iterable[Check]:
        """Every check that needs the size or the load."""

    def peak_checks(self, options: Columns, load: Load) -> Iterable[Check]:
        """What must hold at the load's peak torque: by default every check of the category STRENGTH."""
        checks = self.checks(options, load.at_peak())
        return (check for check in checks if check.category is Category.STRENGTH)

    def input_checks(self, options: Columns, load: Load) -> Iterable[Check]:
        """What must hold if this is the first stage, on the motor's shaft. They get the whole spectrum."""
        return ()

    @abstractmethod
    def shaft_interfaces(self, options: Columns, load: Load) -> tuple[ShaftInterface, ShaftInterface]:
        """What the stage puts on its input shaft and on its output shaft."""

    def idler(self, options: Columns, load: Load) -> Idler | None:
        """None unless the traits say that the stage has one."""
        return None

    def tooth_roots(self, end: int) -> ToothRoots | None:
        """Of the driver (0), the driven gear (1) or the idler (2); None unless it has a root safety of its own."""
        return None

    def lubrication(self) -> Lubrication:
        """By default a stage has no oil, and its bearings are greased."""
        return Lubrication()

    def planet_seats(self, options: Columns, load: Load) -> PlanetSeat | None:
        """The room for, and the load on, the planets' bearings; None unless the stage has planets."""
        return None

    def planet_layout(self, options: Columns) -> PlanetLayout | None:
        """The gears, and the room for their carrier; None unless the stage has planets."""
        return None

    def price(self, options: Columns) -> Real | None:
        """The price of the stage's parts; None unless a stock list gives it."""
        return None

    def stands_at(self, place: tuple[int, int]) -> bool:
        """Whether a search may use this set at a place: (stage index from 0 at the input, stage count)."""
        return True

    def wheels(self, option: Columns) -> Sequence[OutlineGear]:
        """The cylindrical involute gears of a single option, for export; other parts have no flat outline."""
        return ()

    @abstractmethod
    def shape_axes(self) -> Sequence[np.ndarray]:
        """Coordinates that tell apart the shapes of one ratio; the search groups neighbours in them.

        Scale each so that a step of 0.1 changes size, loss or strength by about 10 %.
        """

    @abstractmethod
    def size_axes(self) -> Sequence[np.ndarray]:
        """Coordinates in which the search groups neighbouring sizes.

        Scale each so that a step of 0.1 changes size, loss or strength by about 10 %.
        """

    @abstractmethod
    def definition(self, options: Columns) -> dict[str, Any]:
        """The keys of a `[[stage]]` table that give these options back.

        A value is text, a number, an array with one entry an option (integer where the key is), or a
        list or dict of those.
        """

    @abstractmethod
    def details(self, options: Columns, load: Load) -> dict[str, Any]:
        """This kind's fields in the JSON of a stage, with units in their names.

        A value is text, a number, an array with one entry an option, or a list or dict of those.
        """

    def safety_check_ids(self, checks: Sequence[Check]) -> dict[str, Any]:
        """The id of the check behind each safety in `details`, nested as they are there.

        `checks` are this set's. A load spectrum uses the ids to report its safeties in place of the nominal
        ones. The default serves any pair of gears: those rated gear by gear, listed driver first, and worms
        and crossed helical gears, which have one safety for each mode of failure.
        """
        gears = list(dict.fromkeys(check.part for check in checks if check.part))
        if not self.pinion_drives:
            gears.reverse()
        return {
            "safety_pitting": [part_id(gear, "pitting") for gear in gears],
            "safety_root": [part_id(gear, "root") for gear in gears],
            "safety_scuffing": "scuffing",
            "safety_micropitting": "micropitting",
            "safety_wear": "wear",
            "safety_wheel_root": "root",
        }

    @abstractmethod
    def label(self, details: dict[str, Any]) -> str:
        """One stage in at most 30 characters, from its `details`."""

    @abstractmethod
    def notes(self) -> list[str]:
        """Sentences for the result: the assumptions, and whatever is approximate, fitted or unverified."""

    def reversal_warning(self, load: Load) -> str | None:
        """What the rating leaves out under a `reversing` load, to follow "Stage 1"; None if its checks heed it."""
        return "is rated for torque in one sense; fatigue and play under reversing torque are not rated."

    def standalone_notes(self) -> list[str]:
        """Those of `notes` that do not hold for a stage in a gearbox."""
        return []

    def pick(self, shape: Any, size: Any) -> Columns:
        """The options at these rows of the two tables."""
        return Columns(
            lambda name: self.shapes[name][shape] if name in self.shapes else self.sizes[name][size]
        )

    def with_shapes(self, which: Any) -> Self:
        """This set with only some of its shapes."""
        narrowed = copy.copy(self)
        narrowed.shapes = rows(self.shapes, which)
        return narrowed

    def with_sizes(self, which: Any) -> Self:
        """This set with only some of its sizes."""
        narrowed = copy.copy(self)
        narrowed.sizes = rows(self.sizes, which)
        return narrowed

    def well_formed(self) -> Self:
        """This set without the shapes that fail a geometry check."""
        return self.with_shapes(all_pass(self.geometry_checks(Columns.of(self.shapes)), length(self.shapes)))
