"""What the options of straight and of spiral bevel gears have in common: blanks, losses, proportions and shafts.

Shape columns are in modules at the large end. Those under `gear0_` are the pinion's, under `gear1_` the wheel's.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, Generic, TypeVar

import numpy as np

from optidrive.interval import Real
from optidrive.physics import bevel, rotation
from optidrive.physics.involute import Pair
from optidrive.physics.iso6336_2019.root import TEST_GEAR_STRESS_FACTOR
from optidrive.physics.steel import STEEL_DENSITY
from optidrive.stages.base import (
    Load,
    Losses,
    Lubrication,
    OptionSet,
    ShaftInterface,
    Size,
    ToothRoots,
    Traits,
)
from optidrive.stages.checks import Category, Check, at_least, at_most
from optidrive.stages.mesh.mesh import GEAR_RIM
from optidrive.stages.nonparallel.bevel_settings import (
    MAX_CONE_SHARE,
    MOST_RATED_RATIO,
    WIDEST_RATED_FACTOR,
    WIDEST_RATED_SHARE,
    BevelSettings,
)
from optidrive.stages.nonparallel.common import MOST_UNDERCUT, Bath
from optidrive.stages.option_table import Columns, Table, table

SMALL_END_RIM = 1.6  # modules between the bore and the tooth roots at the small end; the handbooks' rule
MAX_DEFLECTION = 0.076  # [mm] of a shaft at its bevel gear: Gleason's 0.003 in, unverified
_OVERHUNG_GEARS = {"neither": 0, "pinion": 1, "both": 2}

_Settings = TypeVar("_Settings", bound=BevelSettings)


def blank_columns(teeth: Real, cone: Real, addendum: Real, dedendum: Real) -> dict[str, Real]:
    """The columns of one gear's body, from the half angle of its pitch cone and the depths at the large end."""
    return {
        "teeth": teeth,
        "cone": cone,
        "cos": np.abs(np.cos(cone)),
        "addendum": addendum,
        "dedendum": dedendum,
        "back": (addendum + dedendum + GEAR_RIM) * np.sin(cone),
    }


def gears_of(options: Columns) -> tuple[Columns, Columns]:
    """The columns of the pinion and of the wheel."""
    return options.under("gear0_"), options.under("gear1_")


class BevelPairs(OptionSet, Generic[_Settings]):
    """Bevel pairs as options. Either table may hold the column `width_factor`; the sizes hold `module`."""

    assumed: tuple[str, ...] = ()
    least_contact_ratio = 1.0  # transverse; below it a pair fails

    def __init__(
        self,
        kind: str,
        shapes: dict[str, Real],
        sizes: Table,
        pinion_drives: bool,
        settings: _Settings,
        bath: Bath,
    ) -> None:
        self.pinion_drives, self.settings, self.bath = pinion_drives, settings, bath
        driver, driven = self._driver_first((shapes["gear0_teeth"], shapes["gear1_teeth"]))
        on_input, on_output = self._driver_first((True, settings.overhung == "both"))
        traits = Traits(
            "intersecting",
            right_angle=math.isclose(settings.shaft_angle, 90),
            shaft_angle=settings.shaft_angle,
            overhung=(on_input, on_output),
        )
        super().__init__(kind, table(shapes | {"ratio": driven / driver}), sizes, traits)

    @abstractmethod
    def _oiled_friction(self, options: Columns, load: Load, viscosity: Real) -> Real:
        """The mean coefficient of friction in oil of this dynamic viscosity [mPa s]."""

    @abstractmethod
    def _loaded_steel(self, options: Columns, gear: int, tangential: Real) -> dict[str, Any]:
        """What `ShaftInterface` says of a gear's steel, and of the forces that go with a tangential one [N]."""

    @property
    @abstractmethod
    def _root_limit(self) -> float:
        """[MPa]: the steel's sigma_Flim, or what stands for it."""

    def _driver_first(self, pair: Sequence[Any]) -> list[Any]:
        return list(pair if self.pinion_drives else pair[::-1])

    def _speeds(self, options: Columns, load: Load) -> Pair:
        other = load.speed / options.ratio
        return (load.speed, other) if self.pinion_drives else (other, load.speed)

    def _force_and_speed(self, options: Columns, load: Load) -> Pair:
        """Tangential running force [N] and pitch-line speed [m/s], at the large end."""
        diameter = gears_of(options)[not self.pinion_drives].teeth * options.module
        return rotation.rim_force(load.torque, diameter), rotation.rim_speed(diameter, load.speed)

    def _mean_share(self, options: Columns) -> Real:
        """A length at the middle of the face over the same at the large end."""
        return np.maximum(1 - options.width_factor / (2 * options.cone_distance), 0.5)

    def _length(self, options: Columns, gear: Columns) -> Real:
        """Along the shaft [modules]: the face, and the teeth and rim behind it."""
        return options.width_factor * gear.cos + gear.back

    def geometry_checks(self, shapes: Columns) -> Iterator[Check]:
        yield at_most(
            "stage_ratio", shapes.gear_ratio, self.settings.max_stage_ratio, category=Category.GEOMETRY
        ).rule_of_thumb(self.settings, "max_stage_ratio", up_to=MOST_RATED_RATIO)
        yield at_most(
            "wheel_cone_angle", np.degrees(shapes.gear1_cone), 90, "degrees", category=Category.GEOMETRY
        )
        yield at_least(
            "contact_ratio", shapes.contact_ratio, self.settings.min_contact_ratio, category=Category.GEOMETRY
        ).rule_of_thumb(self.settings, "min_contact_ratio", down_to=self.least_contact_ratio)
        for name, gear in zip(("pinion", "wheel"), gears_of(shapes), strict=True):
            yield (
                at_least(
                    "undercut",
                    gear.shift,
                    gear.least_shift - self.settings.max_undercut,
                    "shift",
                    category=Category.GEOMETRY,
                    scale=1,
                )
                .rule_of_thumb(self.settings, "max_undercut", down_to=gear.least_shift - MOST_UNDERCUT)
                .of(name)
            )
            yield (
                at_least(
                    "tip_thickness",
                    gear.tip_thickness,
                    self.settings.min_tip_thickness,
                    "modules",
                    category=Category.GEOMETRY,
                )
                .rule_of_thumb(self.settings, "min_tip_thickness", down_to=0)
                .of(name)
            )

    def size(self, options: Columns) -> Size:
        pinion, wheel = gears_of(options)
        swept = sum(rotation.disc_volume(gear.teeth, self._length(options, gear)) for gear in (pinion, wheel))
        volume = swept * options.module**3
        return Size(
            volume=volume,
            mass=rotation.mass_of(volume * self._mean_share(options) ** 2, STEEL_DENSITY),
            diameter=np.maximum(pinion.tip_diameter, wheel.tip_diameter) * options.module,
            centre_distance=0 * options.module,
        )

    def inertia(self, options: Columns) -> Real:
        """Each gear is a disc of its mean diameter. Discs that roll together count as one, of the driver's size."""
        driver = gears_of(options)[not self.pinion_drives].teeth * options.module
        return rotation.disc_inertia(self.size(options).mass, driver * self._mean_share(options))

    def _friction(self, options: Columns, load: Load) -> Real:
        if self.settings.friction is not None:
            return self.settings.friction
        oil = self.bath.warm_oil.no_cooler_than(load.oil_temperature)
        return self._oiled_friction(options, load, oil.dynamic_viscosity)

    def losses(self, options: Columns, load: Load) -> Losses:
        module = options.module
        bodies = [
            (gear.teeth * module, options.width_factor * module, speed)
            for gear, speed in zip(gears_of(options), self._speeds(options, load), strict=True)
        ]
        return Losses(
            self._friction(options, load) * options.loss_factor, self.bath.drag(bodies, load.oil_temperature)
        )

    def _overhung_gears(self, load: Load) -> int:
        """How many are rated as overhung. A gearbox builds the pinion so, and the wheel too unless at a right angle."""
        if load.tilt is None:
            return _OVERHUNG_GEARS[self.settings.overhung]
        return sum(self.traits.overhung) if self.traits.right_angle else 2

    def _width_checks(self, options: Columns) -> Iterator[Check]:
        settings = self.settings
        yield at_most(
            "width_over_cone_distance",
            options.width_factor / options.cone_distance,
            settings.max_cone_share or MAX_CONE_SHARE,
            category=Category.GEOMETRY,
        ).rule_of_thumb(settings, "max_cone_share", up_to=WIDEST_RATED_SHARE)
        yield at_most(
            "width_over_module", options.width_factor, settings.max_width_factor, category=Category.GEOMETRY
        ).rule_of_thumb(settings, "max_width_factor", up_to=WIDEST_RATED_FACTOR)

    def _speed_check(self, options: Columns, load: Load, rated: float) -> Check:
        """`rated` [m/s] is where the rating ends."""
        return at_most(
            "pitch_line_speed",
            self._force_and_speed(options, load)[1],
            min(self.settings.max_pitch_speed, rated),
            "m/s",
            category=Category.SPEED,
            name="pitch-line speed",
        ).rule_of_thumb(self.settings, "max_pitch_speed", up_to=rated)

    def _tangential_force(self, options: Columns, load: Load) -> Real:
        """[N] at the middle of the face."""
        return self._force_and_speed(options, load)[0] / self._mean_share(options)

    def shaft_interfaces(self, options: Columns, load: Load) -> tuple[ShaftInterface, ShaftInterface]:
        module, mean, tangential = (
            options.module,
            self._mean_share(options),
            self._tangential_force(options, load),
        )

        def end(index: int, gear: Columns) -> ShaftInterface:
            root, length = gear.root_diameter * (2 * mean - 1), self._length(options, gear) * module
            mean_diameter = gear.teeth * module * mean
            return ShaftInterface(
                form="bevel",
                diameter=gear.tip_diameter * module,
                width=length,
                root=root * module,
                largest_bore=np.maximum(root - 2 * SMALL_END_RIM, 0) * module,
                mass=rotation.mass_of(rotation.disc_volume(mean_diameter, length), STEEL_DENSITY),
                density=STEEL_DENSITY,
                tangential=tangential,
                pitch_radius=mean_diameter / 2,
                max_deflection=MAX_DEFLECTION,
                **self._loaded_steel(options, index, tangential),
            )

        driver, driven = self._driver_first([end(*own) for own in enumerate(gears_of(options))])
        return driver, driven

    def tooth_roots(self, end: int) -> ToothRoots:
        name = self._driver_first(("pinion", "wheel"))[end]
        return ToothRoots((name,), TEST_GEAR_STRESS_FACTOR * self._root_limit)

    def lubrication(self) -> Lubrication:
        return Lubrication(self.settings.oil_temperature, self.bath.warm_oil.viscosity)

    def definition(self, options: Columns) -> dict[str, Any]:
        return {
            "teeth": self._driver_first([gear.teeth.astype(int) for gear in gears_of(options)]),
            "module": options.module,
            "face_width": np.round(options.width_factor * options.module, 12),
            "shaft_angle": self.settings.shaft_angle,
        }

    def details(self, options: Columns, load: Load) -> dict[str, Any]:
        def both(name: str, scale: Real) -> list[Real]:
            return self._driver_first([getattr(gear, name) * scale for gear in gears_of(options)])

        keys, module, degree = self.definition(options), options.module, 180 / math.pi
        return {
            "teeth": keys["teeth"],
            "module_mm": module,
            "face_width_mm": keys["face_width"],
            "shaft_angle_deg": keys["shaft_angle"],
            "material": keys["material"],
            "pressure_angle_deg": math.degrees(bevel.PRESSURE_ANGLE),
            "cone_distance_mm": options.cone_distance * module,
            "cone_angles_deg": both("cone", degree),
            "tip_cone_angles_deg": both("tip_cone", degree),
            "root_cone_angles_deg": both("root_cone", degree),
            "reference_diameters_mm": both("teeth", module),
            "tip_diameters_mm": both("tip_diameter", module),
            "root_diameters_mm": both("root_diameter", module),
            "addenda_mm": both("addendum", module),
            "dedenda_mm": both("dedendum", module),
            "apex_to_crown_mm": both("apex_to_crown", module),
            "contact_ratio": options.contact_ratio,
            "pitch_speed_m_s": self._force_and_speed(options, load)[1],
            "tangential_force_n": self._tangential_force(options, load),
            "friction": self._friction(options, load),
        }

    def label(self, details: dict[str, Any]) -> str:
        driver, driven = details["teeth"]
        angle = "" if self.traits.right_angle else f" {details['shaft_angle_deg']:.3g}°"
        return f"{driver}:{driven} m{details['module_mm']:.4g} b{details['face_width_mm']:.4g}{angle}"

    def reversal_warning(self, load: Load) -> None:
        return None

    def _mounting_notes(self) -> list[str]:
        overhung, square = self.settings.overhung, self.traits.right_angle
        if overhung == "both" or (overhung == "pinion" and square):
            return []
        gears = "the pinion" if square else "both bevel gears"
        return [f"A gearbox builds and rates {gears} as overhung, whatever the key overhung says."]
