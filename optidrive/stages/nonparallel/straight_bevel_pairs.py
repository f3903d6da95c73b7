"""The options of two straight bevel gears, rated by AGMA 2003."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from optidrive.catalog.angled import BevelSteelRow
from optidrive.inputs.fields import Count, Fraction
from optidrive.interval import Real
from optidrive.physics import agma2003, bevel, interference, involute, losses, rotation
from optidrive.physics.damage import LoadBin
from optidrive.physics.involute import Pair, Rack
from optidrive.physics.iso6336_2019.root import REVERSED_BENDING
from optidrive.stages.base import Load
from optidrive.stages.checks import Category, Check, at_least, at_most
from optidrive.stages.mesh.blanks import HUB_STRENGTHS
from optidrive.stages.nonparallel.bevel_pairs import BevelPairs, blank_columns, gears_of
from optidrive.stages.nonparallel.bevel_settings import DEFAULT_CONE_SHARE, MAX_WIDTH_FACTOR, BevelSettings
from optidrive.stages.nonparallel.common import Bath
from optidrive.stages.option_table import Columns, Table, prefixed

ROUGHNESS = 1.6  # Ra [um] of cut flanks; estimated
# The shaft steel taken for a bevel steel, by the least allowable contact stress [MPa]; estimated.
_SHAFT_STEELS = ((1200, "16MnCr5"), (850, "42CrMo4"), (700, "C45"), (0, "E295"))

ToothSystem = Literal["gleason", "standard"]


class StraightBevelSettings(BevelSettings):
    """A pair of straight bevel gears."""

    tooth_system: ToothSystem = Field("gleason", description='"standard" gives both gears one addendum')
    quality: Annotated[Count, Field(ge=5, le=11)] = Field(8, description="AGMA number Q_v; higher is finer")
    crowned: bool = Field(True, description="along the face")
    reliability: Annotated[Fraction, Field(ge=0.99, le=0.9999)] = Field(0.99, description="against failure")


class _Stresses(NamedTuple):
    """The stresses of a bevel pair [MPa]; pairs are (pinion, wheel)."""

    contact: Real
    bending: Pair
    safety_pitting: Pair
    safety_root: Pair
    cycles: Sequence[Real]
    basic_pitting: Real  # the safeties at a life factor of 1
    basic_root: Pair

    def flank(self, i: int) -> LoadBin:
        knots = agma2003.PITTING_KNOTS
        safeties = (self.basic_pitting * float(agma2003.pitting_life_factor(knot)) for knot in knots)
        return LoadBin(self.cycles[i], knots, tuple(safeties))

    def root(self, i: int) -> LoadBin:
        knots = agma2003.BENDING_KNOTS
        safeties = (self.basic_root[i] * float(agma2003.bending_life_factor(knot)) for knot in knots)
        return LoadBin(self.cycles[i], knots, tuple(safeties))


def _geometry_factors(virtual: Pair, shift: Real) -> dict[str, Real]:
    """The geometry factors I (pitting) and J (bending) of AGMA 2003, from fits to its charts.

    The charts are for Gleason teeth at 90 degrees. Other teeth are rated no higher, by estimates.
    """
    pinion, wheel = agma2003.right_angle_teeth(virtual)
    gleason = bevel.gleason_shift(virtual)
    own, charted = (
        bevel.single_contact_curvature(involute.pair_geometry(virtual, (x, -x))) for x in (shift, gleason)
    )
    bending = agma2003.bending_geometry_factor(pinion, wheel)
    mitre = agma2003.bending_geometry_factor(*agma2003.right_angle_teeth((virtual[0], virtual[0])))
    return {
        "rated_pinion": pinion,
        "in_fit": agma2003.within_fit((pinion, wheel)),
        "pitting_factor": agma2003.pitting_geometry_factor(pinion, wheel) * np.clip(own / charted, 0.01, 1),
        "bending_factor_0": np.where(shift < gleason, np.minimum(bending, mitre), bending),
        "bending_factor_1": agma2003.bending_geometry_factor(wheel, pinion),
    }


def _shapes(teeth: Pair, settings: StraightBevelSettings) -> dict[str, Real]:
    """The shape columns. Lengths are in modules at the large end; _0 is the pinion and _1 the wheel."""
    cones = bevel.cone_angles(teeth, math.radians(settings.shaft_angle))
    virtual = bevel.virtual_teeth(teeth[0], cones[0]), bevel.virtual_teeth(teeth[1], cones[1])
    gleason = settings.tooth_system == "gleason"
    shift = bevel.gleason_shift(virtual) * gleason
    dedendum = bevel.GLEASON_DEDENDUM if gleason else Rack.dedendum
    pair = interference.between_form_circles(involute.pair_geometry(virtual, (shift, 0 - shift)))
    columns = _geometry_factors(virtual, shift) | {
        "gear_ratio": teeth[1] / teeth[0],
        "cone_distance": bevel.cone_distance(teeth[0], cones[0]),
        "contact_ratio": pair.contact_ratio,
        "loss_factor": losses.loss_factor(pair),
        "curvature_radius": pair.curvature_radius,
    }
    for i, gear in enumerate(pair.gears):
        body = teeth[i], cones[i], 1 + gear.shift, dedendum - gear.shift
        own = {
            "shift": gear.shift,
            "least_shift": interference.least_shift(virtual[i], 0.0, bevel.PRESSURE_ANGLE, Rack()),
            "tip_thickness": involute.tip_thickness(pair, gear),
        }
        columns |= prefixed(f"gear{i}_", own | blank_columns(*body) | bevel.blank(*body)._asdict())
    return columns


class StraightBevelPairs(BevelPairs[StraightBevelSettings]):
    """`teeth` has the columns pinion and wheel; `sizes` has module and width_factor."""

    def __init__(
        self,
        kind: str,
        teeth: Table,
        sizes: Table,
        pinion_drives: bool,
        settings: StraightBevelSettings,
        bath: Bath,
        steel: BevelSteelRow,
    ) -> None:
        self.steel = steel
        shapes = _shapes((teeth["pinion"], teeth["wheel"]), settings)
        super().__init__(kind, shapes, sizes, pinion_drives, settings, bath)

    def _oiled_friction(self, options: Columns, load: Load, viscosity: Real) -> Real:
        (force, speed), mean = self._force_and_speed(options, load), self._mean_share(options)
        return losses.mesh_friction(
            force / (mean * options.width_factor * options.module),
            2 * math.sin(bevel.PRESSURE_ANGLE) * speed * mean,
            options.curvature_radius * options.module * mean,
            viscosity,
            ROUGHNESS,
            self.bath.oil.friction_factor,
        )

    def search_filters(self, options: Columns) -> Iterator[Check]:
        if self.settings.width_factors is None:
            least = np.minimum(DEFAULT_CONE_SHARE * options.cone_distance, MAX_WIDTH_FACTOR)
            yield at_least("usual_face_width", options.width_factor, least, category=Category.GEOMETRY)

    def _stresses(self, options: Columns, load: Load) -> _Stresses:
        settings, steel, module = self.settings, self.steel, options.module
        (force, speed), width = self._force_and_speed(options, load), options.width_factor * module
        spread = agma2003.load_distribution_factor(width, self._overhung_gears(load))
        line_load = (
            force / width * load.service_factor * agma2003.dynamic_factor(speed, settings.quality) * spread
        )
        contact = agma2003.contact_stress(
            line_load * agma2003.pitting_size_factor(width) * agma2003.crowning_factor(settings.crowned),
            options.rated_pinion * module,
            options.pitting_factor,
        )
        at_root = line_load * agma2003.bending_size_factor(module)
        bending = (
            agma2003.bending_stress(at_root, module, options.bending_factor_0),
            agma2003.bending_stress(at_root, module, options.bending_factor_1),
        )
        reliability = agma2003.reliability_factor(settings.reliability)
        heat = agma2003.temperature_factor(
            self.bath.warm_oil.no_cooler_than(load.oil_temperature).temperature
        )
        flank = steel.contact_stress_mpa / (heat * math.sqrt(reliability))
        root = steel.bending_stress_mpa / (heat * reliability) * (REVERSED_BENDING if load.reversing else 1)
        cycles = [rotation.revolutions(turning, load.life) for turning in self._speeds(options, load)]
        of_flank, of_root = flank / contact, (root / bending[0], root / bending[1])
        pitting = [of_flank * agma2003.pitting_life_factor(count) for count in cycles]
        breaking = [of_root[i] * agma2003.bending_life_factor(cycles[i]) for i in (0, 1)]
        safeties = (pitting[0], pitting[1]), (breaking[0], breaking[1])
        return _Stresses(contact, bending, *safeties, cycles, of_flank, of_root)

    def prefilters(self, options: Columns, load: Load) -> Iterator[Check]:
        yield from self._width_checks(options)
        yield at_most(
            "greatest_rated_module", options.module, agma2003.MAX_MODULE, "mm", category=Category.GEOMETRY
        )
        yield self._speed_check(options, load, agma2003.most_speed(self.settings.quality))

    def checks(self, options: Columns, load: Load) -> Iterator[Check]:
        settings, found = self.settings, self._stresses(options, load)
        for i, name in enumerate(("pinion", "wheel")):
            yield (
                at_least(
                    "pitting",
                    found.safety_pitting[i],
                    settings.min_safety_pitting,
                    category=Category.STRENGTH,
                    name="pitting safety",
                    sizing=True,
                )
                .of(name)
                ._replace(load_bin=partial(found.flank, i))
            )
            yield (
                at_least(
                    "root",
                    found.safety_root[i],
                    settings.min_safety_root,
                    category=Category.STRENGTH,
                    name="root safety",
                    sizing=True,
                )
                .of(name)
                ._replace(load_bin=partial(found.root, i))
            )
        yield from self.prefilters(options, load)

    @property
    def _root_limit(self) -> float:
        """AGMA's stress number is about half of sigma_Flim, so a shrink fit's effect errs high."""
        return self.steel.bending_stress_mpa

    def _loaded_steel(self, options: Columns, gear: int, tangential: Real) -> dict[str, Any]:
        steel = next(name for least, name in _SHAFT_STEELS if self.steel.contact_stress_mpa >= least)
        radial, axial = bevel.bevel_forces(tangential, gears_of(options)[gear].cone)
        made_of = {"material": self.steel.name, "hub_strength": HUB_STRENGTHS[steel], "steel": steel}
        return made_of | {"radial": radial, "axial": axial}

    def shape_axes(self) -> Sequence[np.ndarray]:
        return [2 * np.log(self.shapes["gear0_teeth"])]

    def size_axes(self) -> Sequence[np.ndarray]:
        return [3 * np.log(self.sizes["module"]), np.log(self.sizes["width_factor"])]

    def definition(self, options: Columns) -> dict[str, Any]:
        own = {"tooth_system": self.settings.tooth_system, "material": self.steel.name}
        return super().definition(options) | own

    def details(self, options: Columns, load: Load) -> dict[str, Any]:
        found, ends = self._stresses(options, load), self.shaft_interfaces(options, load)
        return super().details(options, load) | {
            "tooth_system": self.settings.tooth_system,
            "rating": "agma2003",
            "approximate": (options.in_fit == 0) | (not self._charted),
            "radial_forces_n": [end.radial for end in ends],
            "axial_forces_n": [end.axial for end in ends],
            "contact_stress_mpa": found.contact,
            "root_stress_mpa": self._driver_first(found.bending),
            "safety_pitting": self._driver_first(found.safety_pitting),
            "safety_root": self._driver_first(found.safety_root),
            "allowable_contact_stress_mpa": [self.steel.contact_stress_mpa] * 2,
            "allowable_bending_stress_mpa": [self.steel.bending_stress_mpa] * 2,
            "load_cycles": self._driver_first(found.cycles),
            "contact_limit_mpa": self._driver_first(
                [safety * found.contact for safety in found.safety_pitting]
            ),
            "root_limit_mpa": self._driver_first([found.safety_root[i] * found.bending[i] for i in (0, 1)]),
            "factors": self._factors(options, load, found.cycles),
        }

    def _factors(self, options: Columns, load: Load, cycles: Sequence[Real]) -> dict[str, Any]:
        """Those of `_stresses`, by their symbols in Shigley."""
        settings, width = self.settings, options.width_factor * options.module
        oil = self.bath.warm_oil.no_cooler_than(load.oil_temperature)
        return {
            "K_v": agma2003.dynamic_factor(self._force_and_speed(options, load)[1], settings.quality),
            "K_m": agma2003.load_distribution_factor(width, self._overhung_gears(load)),
            "C_s": agma2003.pitting_size_factor(width),
            "C_xc": agma2003.crowning_factor(settings.crowned),
            "K_s": agma2003.bending_size_factor(options.module),
            "I": options.pitting_factor,
            "J": self._driver_first([options.bending_factor_0, options.bending_factor_1]),
            "C_L": self._driver_first([agma2003.pitting_life_factor(count) for count in cycles]),
            "K_L": self._driver_first([agma2003.bending_life_factor(count) for count in cycles]),
            "K_R": agma2003.reliability_factor(settings.reliability),
            "K_T": agma2003.temperature_factor(oil.temperature),
        }

    @property
    def _charted(self) -> bool:
        return self.traits.right_angle and self.settings.tooth_system == "gleason"

    def notes(self) -> list[str]:
        settings = self.settings
        notes = [
            f"Bevel gears are rated by AGMA 2003, second-hand: quality {settings.quality}, "
            f"{'' if settings.crowned else 'not '}crowned, {settings.overhung} overhung, reliability "
            f"{settings.reliability * 100:g} %. The geometry factors are fitted to its charts within 5 %; its "
            "life curves are continued past 1e10 cycles."
        ]
        notes += self._mounting_notes()
        if not self._charted:
            notes.append(
                "The bevel charts are for Gleason teeth at 90 degrees. This rating is estimated from them by "
                "virtual spur gears, and has no published check."
            )
        if not self.shapes["in_fit"].all():
            notes.append(
                "Some bevel tooth counts lie outside the fit (as at 90 degrees: pinion 15 to 50, wheel to 100). "
                "Their rating is an estimate meant to err low, and is marked approximate."
            )
        friction = "Bevel friction follows Niemann on the virtual spur gears (roughness estimated)"
        return [*self.assumed, *notes, *self.bath.notes(friction), self.steel.note]
