"""The options of two spiral bevel gears, rated by ISO 10300."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from optidrive.catalog.gears import MaterialRow
from optidrive.inputs.fields import Angle, Choices, Count, Counts, FineLength, Length, Number, Velocity
from optidrive.interval import Real
from optidrive.physics import bevel, interference, involute, iso10300, losses, rotation, spiral_bevel
from optidrive.physics.iso6336_2019.conditions import Wheel
from optidrive.physics.iso6336_2019.pair import MeshLoad, PairRating
from optidrive.physics.iso6336_2019.root import NOTCH_RANGE
from optidrive.stages.base import Load, Size
from optidrive.stages.checks import Category, Check, at_least, at_most
from optidrive.stages.mesh.blanks import hub_strength, shaft_steel
from optidrive.stages.mesh.iso_mesh import RZ_PER_RA, iso_material
from optidrive.stages.mesh.settings import Both
from optidrive.stages.nonparallel.bevel_pairs import BevelPairs, blank_columns, gears_of
from optidrive.stages.nonparallel.bevel_settings import BevelSettings, WidthFactor
from optidrive.stages.nonparallel.common import Bath, ContactRatio
from optidrive.stages.option_table import Columns, Table, prefixed

USUAL_CONE_SHARE = 0.3  # face width over cone distance; the handbooks' rule
FASTEST_RATED = 100.0  # [m/s]; estimated, as the rims' centrifugal stress is not rated
_FORM_FACTORS = ("Z_MB", "Z_LS", "Z_E", "Y_eps", "Y_BS")
_LOAD_FACTORS = ("N", "K_v", "K_Hbeta", "K_Fbeta", "K_Halpha", "Z_KP", "Z_L", "Z_v", "Z_R", "Y_RrelT", "Y_X")

Hand = Literal["left", "right"]
SpiralAngle = Annotated[Angle, Field(ge=10, le=45)]


class SpiralBevelSettings(BevelSettings):
    """A pair of spiral bevel gears."""

    pinion_teeth: Counts = Field(list(range(12, 37)), description="teeth of the smaller gear")
    width_factors: Choices[WidthFactor] | None = Field(
        None, description="face width over module; by default 0.25 to 0.3 of the cone distance"
    )
    max_pitch_speed: Velocity = Field(25, description="at the large end")
    min_contact_ratio: ContactRatio = Field(1, description="transverse, of the virtual helical gears")
    min_overlap_ratio: Annotated[Number, Field(ge=0, le=3)] = Field(1, description="of 85 % of the face")
    max_resonance_ratio: Annotated[Number, Field(gt=0, le=100)] = Field(
        iso10300.SUBCRITICAL, description="mesh speed over resonance speed"
    )
    spiral_angles: Choices[SpiralAngle] = Field([35], description="in the middle of the face")
    hands: Choices[Hand] = Field(["left"], description="of the pinion; the wheel has the other")
    cutter_radius: Length | None = Field(None, description="by default the mean cone distance")
    tool_tip_radius: Both[Annotated[Number, Field(ge=0.1, le=0.4)]] = Field(
        (0.25, 0.25), description="in mean normal modules, or [pinion, wheel]"
    )
    thickness_shift: Annotated[Number, Field(ge=-0.15, le=0.15)] = Field(
        0,
        description="x_smn: the pinion's teeth gain twice this in mean normal modules, and the wheel's lose it",
    )
    thinning: Annotated[Number, Field(ge=0, le=0.2)] = Field(
        0.02, description="of each tooth for backlash, in mean normal modules"
    )
    accuracy_class: Annotated[Count, Field(ge=2, le=11)] = Field(
        6, description="ISO 17485 grade; lower is finer"
    )
    roughness: Annotated[FineLength, Field(ge=0.1, le=6.3)] = Field(0.8, description="Ra of the flanks")
    profile_crowning: Literal["low", "high"] = Field("low", description="high leaves less load sharing")
    contact_pattern: Literal["full_load", "light_load", "sample"] = Field(
        "light_load", description="checked on each set under full or light load, or on a sample set"
    )


class SpiralCut(NamedTuple):
    """What all pairs of a set share: the steel, the spiral angle [degrees] and the pinion's hand."""

    steel: MaterialRow
    angle: float
    hand: Hand


class SpiralBevelPairs(BevelPairs[SpiralBevelSettings]):
    """`layout` has the columns pinion, wheel and width_factor, and `sizes` the outer transverse module.

    The width is part of the shape, since the lines of contact and the mean module follow from it.
    """

    least_contact_ratio = 0.8  # estimated

    def __init__(
        self,
        kind: str,
        layout: Table,
        sizes: Table,
        pinion_drives: bool,
        settings: SpiralBevelSettings,
        bath: Bath,
        cut: SpiralCut,
    ) -> None:
        self.cut, self.settings = cut, settings
        self.hands: tuple[Hand, Hand] = cut.hand, "left" if cut.hand == "right" else "right"
        roughness, thinned = RZ_PER_RA * settings.roughness, -settings.thinning / 2
        self.conditions = iso10300.BevelConditions(
            Wheel(
                iso_material(cut.steel),
                settings.accuracy_class,
                roughness,
                max(Wheel.root_roughness, roughness),
            ),
            bath.oil.viscosity_40_mm2_s,
            math.radians(cut.angle),
            (thinned + settings.thickness_shift, thinned - settings.thickness_shift),
            settings.cutter_radius,
            settings.profile_crowning,
        )
        super().__init__(kind, self._shapes(layout), sizes, pinion_drives, settings, bath)

    def _shapes(self, layout: Table) -> dict[str, Real]:
        settings, spiral, width = self.settings, self.conditions.spiral, layout["width_factor"]
        counts, shaft_angle = (layout["pinion"], layout["wheel"]), math.radians(settings.shaft_angle)
        teeth = spiral_bevel.spiral_teeth(counts, width, shaft_angle, spiral, settings.tool_tip_radius)
        pair, taper = teeth.virtual, spiral_bevel.standard_taper(teeth)
        columns = iso10300.prepare(teeth, self.conditions) | {
            "width_factor": width,
            "cone_distance": bevel.cone_distance(counts[0], teeth.cones[0]),
            "loss_factor": losses.loss_factor(pair),
            "rolling_share": 2 * np.sin(pair.transverse_angle),
        }
        for i, gear in enumerate(pair.gears):
            cone, thickened = (
                teeth.cones[i],
                spiral_bevel.thickened(gear, self.conditions.thickness_shifts[i]),
            )
            concave, convex = (spiral_bevel.force_shares(cone, spiral, flank) for flank in (True, False))
            own = blank_columns(counts[i], cone, *spiral_bevel.outer_depths(teeth, i, taper)) | {
                "shift": gear.shift,
                "least_shift": interference.least_shift(gear.teeth, spiral, pair.pressure_angle, gear.rack),
                "tip_thickness": involute.tip_thickness(pair, thickened),
                "radial": convex[0],
                "axial": concave[1],
                "radial_drop": convex[0] - concave[0],
                "axial_drop": concave[1] - convex[1],
            }
            columns |= prefixed(f"gear{i}_", own | spiral_bevel.blank(teeth, i, taper)._asdict())
        # The body at a module of 1 mm, worked out once so that its bounds are close
        unit = Columns.of(columns | {"module": 1.0})
        columns["mean_share"] = super()._mean_share(unit)
        for i, own_columns in enumerate(gears_of(unit)):
            columns[f"gear{i}_length"] = super()._length(unit, own_columns)
        size = super().size(Columns.of(columns | {"module": 1.0}))
        return columns | {"unit_volume": size.volume, "unit_mass": size.mass, "unit_diameter": size.diameter}

    def _mean_share(self, options: Columns) -> Real:
        return options.mean_share

    def _length(self, options: Columns, gear: Columns) -> Real:
        return gear.length

    def size(self, options: Columns) -> Size:
        module, cube = options.module, options.module**3
        return Size(
            options.unit_volume * cube, options.unit_mass * cube, options.unit_diameter * module, 0 * module
        )

    def geometry_checks(self, shapes: Columns) -> Iterator[Check]:
        settings, geometric = self.settings, Category.GEOMETRY
        yield from super().geometry_checks(shapes)
        yield from self._width_checks(shapes)
        yield at_least(
            "overlap_ratio", shapes.overlap_ratio, settings.min_overlap_ratio, category=geometric, scale=1
        ).rule_of_thumb(settings, "min_overlap_ratio")
        # Below a transverse ratio of 1, only the overlap keeps the teeth in contact
        total, least = shapes.contact_ratio + shapes.overlap_ratio, np.where(shapes.contact_ratio < 1, 2, 1)
        yield at_least("total_contact_ratio", total, least, category=geometric)
        yield at_most(
            "tooth_length_over_depth", shapes.slenderness, iso10300.MOST_SLENDER, category=geometric
        )
        notches = shapes.notch_0, shapes.notch_1
        yield at_least("least_notch_parameter", np.minimum(*notches), NOTCH_RANGE[0], category=geometric)
        yield at_most("greatest_notch_parameter", np.maximum(*notches), NOTCH_RANGE[1], category=geometric)

    def _on_pinion(self, options: Columns, load: Load) -> MeshLoad:
        torque = load.torque if self.pinion_drives else load.torque * options.ratio
        return MeshLoad(torque, self._speeds(options, load)[0], load.service_factor, load.life)

    def _oiled_friction(self, options: Columns, load: Load, viscosity: Real) -> Real:
        module, pinion = options.module, self._on_pinion(options, load)
        return losses.mesh_friction(
            options.line_load * pinion.torque * iso10300.EFFECTIVE_WIDTH / module**2,
            options.rolling_share * rotation.rim_speed(options.mean_diameter_0 * module, pinion.speed),
            options.curvature_radius * module,
            viscosity,
            self.settings.roughness,
            self.bath.oil.friction_factor,
        )

    def _rate(self, options: Columns, load: Load) -> PairRating:
        conditions = replace(
            self.conditions, wheel=replace(self.conditions.wheel, reversed_bending=load.reversing)
        )
        face = iso10300.face_factor(self.settings.contact_pattern, self._overhung_gears(load))
        return iso10300.rate_pair(options, options.module, self._on_pinion(options, load), face, conditions)

    def prefilters(self, options: Columns, load: Load) -> Iterator[Check]:
        yield self._speed_check(options, load, FASTEST_RATED)
        if radius := self.settings.cutter_radius:
            share = spiral_bevel.LEAST_CUTTER_RADIUS * math.sin(self.conditions.spiral)
            least = share * options.mean_cone_distance * options.module
            yield at_least("cutter_radius", radius, least, "mm", category=Category.GEOMETRY)

    def checks(self, options: Columns, load: Load) -> Iterator[Check]:
        settings, rating = self.settings, self._rate(options, load)
        modes = (
            ("pitting", rating.safety_pitting, rating.contact_stress, rating.contact_endurance),
            ("root", rating.safety_root, rating.root_stress, rating.root_endurance),
        )
        for (mode, *by_gear), least in zip(
            modes, (settings.min_safety_pitting, settings.min_safety_root), strict=True
        ):
            for name, safety, stress, endurance in zip(("pinion", "wheel"), *by_gear, strict=True):
                check = at_least(mode, safety, least, "safety", category=Category.STRENGTH, sizing=True)
                yield check.of(name)._replace(load_bin=partial(endurance.exposure, stress))
        most = settings.max_resonance_ratio
        resonance = at_most("resonance_ratio", rating.factors["N"], most, category=Category.SPEED)
        yield resonance.rule_of_thumb(settings, "max_resonance_ratio")
        yield from self.prefilters(options, load)

    @property
    def _root_limit(self) -> float:
        return iso_material(self.cut.steel).root_limit

    def _loaded_steel(self, options: Columns, gear: int, tangential: Real) -> dict[str, Any]:
        steel, shares = self.cut.steel, gears_of(options)[gear]
        forces = {
            name: tangential * getattr(shares, name)
            for name in ("radial", "axial", "radial_drop", "axial_drop")
        }
        made_of = {"material": steel.name, "hub_strength": hub_strength(steel), "steel": shaft_steel(steel)}
        return made_of | forces | {"hand": self.hands[gear]}

    def shape_axes(self) -> Sequence[np.ndarray]:
        return [2 * np.log(self.shapes["gear0_teeth"]), np.log(self.shapes["width_factor"])]

    def size_axes(self) -> Sequence[np.ndarray]:
        return [3 * np.log(self.sizes["module"])]

    def definition(self, options: Columns) -> dict[str, Any]:
        cut, radius = self.cut, self.settings.cutter_radius
        own = {"spiral_angle": cut.angle, "hand": cut.hand, "material": cut.steel.name}
        return super().definition(options) | own | ({"cutter_radius": radius} if radius else {})

    def details(self, options: Columns, load: Load) -> dict[str, Any]:
        rating, in_order, steel = self._rate(options, load), self._driver_first, self.cut.steel
        factors = {symbol: rating.factors[symbol] for symbol in _LOAD_FACTORS}
        factors |= {symbol: getattr(options, symbol) for symbol in _FORM_FACTORS}
        for symbol, column in (("Y_Fa", "Y_Fa"), ("Y_Sa", "Y_Sa"), ("Y_deltarelT", "notch_sensitivity")):
            factors[symbol] = in_order([getattr(options, f"{column}_{i}") for i in (0, 1)])
        unchecked = (options.overlap_ratio < 1) | (rating.factors["N"] > iso10300.SUBCRITICAL)
        return {
            **super().details(options, load),
            **self._cutting_details(options),
            **self._force_details(options, load),
            "rating": "iso10300",
            "approximate": unchecked | (not self.traits.right_angle),
            "overlap_ratio": options.overlap_ratio,
            "line_load_n_mm": rating.factors["w"],
            "contact_stress_mpa": rating.contact_stress[0],
            "root_stress_mpa": in_order(rating.root_stress),
            "sigma_hlim_mpa": [steel.sigma_hlim_mpa] * 2,
            "sigma_flim_mpa": [steel.sigma_flim_mpa] * 2,
            "contact_limit_mpa": in_order(rating.contact_limit),
            "root_limit_mpa": in_order(rating.root_limit),
            "safety_pitting": in_order(rating.safety_pitting),
            "safety_root": in_order(rating.safety_root),
            "factors": factors,
        }

    def _cutting_details(self, options: Columns) -> dict[str, Any]:
        settings, spiral, in_order = self.settings, self.conditions.spiral, self._driver_first
        module, mean = options.normal_module * options.module, options.mean_cone_distance * options.module
        cutter, shifts = settings.cutter_radius or mean, [gear.shift for gear in gears_of(options)]
        outer = spiral_bevel.spiral_angle_at(options.cone_distance * options.module, mean, cutter, spiral)
        thicknesses = map(spiral_bevel.tooth_thickness, shifts, self.conditions.thickness_shifts)
        return {
            "normal_module_mm": module,
            "spiral_angle_deg": self.cut.angle,
            "hands": in_order(self.hands),
            "profile_shift": in_order(shifts),
            "cutter_radius_mm": cutter,
            "tool_tip_radii_mm": in_order([radius * module for radius in settings.tool_tip_radius]),
            "tooth_thicknesses_mm": in_order([thickness * module for thickness in thicknesses]),
            "backlash_mm": spiral_bevel.outer_backlash(
                settings.thinning * module, options.mean_share, spiral, outer
            ),
            "accuracy_class": [settings.accuracy_class] * 2,
        }

    def _force_details(self, options: Columns, load: Load) -> dict[str, Any]:
        """In the usual sense of rotation, which loads the pinion's concave flank and so pushes it out of mesh."""
        pinion, wheel = self._driver_first(self.shaft_interfaces(options, load))
        usual, reverse = (
            self._driver_first([pinion.spiral_forces(concave), wheel.spiral_forces(not concave)])
            for concave in (True, False)
        )
        return {
            "rotation": "clockwise" if self.cut.hand == "left" else "anticlockwise",
            "radial_forces_n": [radial for radial, _ in usual],
            "axial_forces_n": [axial for _, axial in usual],
            "reverse_radial_forces_n": [radial for radial, _ in reverse],
            "reverse_axial_forces_n": [axial for _, axial in reverse],
        }

    def notes(self) -> list[str]:
        settings, steel = self.settings, self.cut.steel
        checked = settings.contact_pattern.replace("_", " ")
        notes = [
            f"Spiral bevel gears are rated by ISO 10300:2023, method B1 (second-hand, not certified): accuracy grade "
            f"{settings.accuracy_class} (tolerance formula unverified), Ra {settings.roughness:g} um, "
            f"{settings.profile_crowning} profile crowning, {settings.overhung} overhung, contact pattern checked "
            f"({checked}). Scuffing is not rated.",
            "Spiral bevel teeth are face-milled with standard taper, by ISO 23509 (second-hand). The defaults of the "
            "cutter, its tip radius and the backlash are estimated. The tooth forces have no published check.",
            *self._mounting_notes(),
        ]
        if not self.traits.right_angle or np.any(self.shapes["overlap_ratio"] < 1):
            notes.append(
                "The spiral bevel rating has no published check at an overlap ratio below 1 or a shaft angle other "
                "than 90 degrees. Such a stage is marked approximate."
            )
        about = "; ".join(filter(None, (steel.description, steel.mark)))
        friction = "Spiral bevel friction follows Niemann on the virtual helical gears"
        material = f"Gear material {steel.name}" + (f": {about}." if about else ".")
        return [*self.assumed, *notes, *self.bath.notes(friction), material]
