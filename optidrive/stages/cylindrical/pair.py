"""The options of a pinion and a wheel or ring on fixed parallel shafts."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from optidrive.interval import Real
from optidrive.physics import rotation
from optidrive.physics.iso6336_2019.pair import MeshLoad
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
from optidrive.stages.mesh import blanks
from optidrive.stages.mesh.mesh import RING_RIM, Mesh, Teeth
from optidrive.stages.mesh.wheels import wheels_of
from optidrive.stages.option_table import Columns, Table, table
from optidrive.stages.outline_gear import OutlineGear


class GearPairs(OptionSet):
    """Spur, helical or internal pairs that share a rating method, materials and the driving gear.

    `layout` has the columns pinion, wheel (tooth counts), pinion_shift, wheel_shift and helix_deg. `sizes`
    has width_factor. The module is in `sizes`, or in `layout` where each shape fits only one. `steps` is the
    least and the greatest allowed gear ratio, wheel over pinion. The layout may fix the tip diameters
    [modules], as pinion_tip and wheel_tip.
    """

    remarks: tuple[str, ...] = ()
    ring_class: int | None = None  # a ring's accuracy class, where it is not that of the settings
    modifications: Mapping[str, Any] = {}  # those that the study's tables do not name
    max_spur_speed: float | None = None  # [m/s] at the pitch line

    def __init__(
        self,
        kind: str,
        mesh: Mesh,
        pinion_drives: bool,
        layout: Table,
        sizes: Table,
        steps: tuple[float, float],
    ) -> None:
        self.mesh, self.pinion_drives, self.gear_ratio_range = mesh, pinion_drives, steps
        self.rates_noise = mesh.rates_noise
        pinion, wheel = layout["pinion"], layout["wheel"]
        shifts = layout["pinion_shift"], layout["wheel_shift"]
        tips = layout.get("pinion_tip"), layout.get("wheel_tip")
        form = mesh.columns(mesh.geometry((pinion, wheel), shifts, np.radians(layout["helix_deg"]), tips))
        outside = form["root_diameter_1"] + 2 * RING_RIM if mesh.role.internal else form["tip_diameter_1"]
        pinion_face, wheel_face = (
            rotation.disc_volume(form[f"{n}_diameter"], 1) for n in ("pinion", "wheel")
        )
        swept = pinion_face + wheel_face
        if mesh.role.internal:
            swept = rotation.disc_volume(outside, 1)
            wheel_face = swept - wheel_face
        if "module" in layout:
            form, cubed = form | {"module": layout["module"]}, layout["module"] ** 3
            swept, pinion_face, wheel_face = swept * cubed, pinion_face * cubed, wheel_face * cubed
        densities = [material.density_kg_m3 for material in mesh.materials]
        masses = rotation.mass_of(pinion_face, densities[0]), rotation.mass_of(wheel_face, densities[1])
        bulk = {
            "ratio": wheel / pinion if pinion_drives else pinion / wheel,
            "helix_deg": layout["helix_deg"],
            "wheel_outside": outside,
            "outside": np.maximum(outside, form["tip_diameter_0"]),
            "unit_volume": swept,
            "unit_mass": masses[0] + masses[1],
            "unit_mass_0": masses[0],
            "unit_mass_1": masses[1],
            "rim_share_0": 1 - (blanks.largest_bore(form["root_diameter_0"]) / form["pinion_diameter"]) ** 2,
            "rim_share_1": 1 - (blanks.largest_bore(form["root_diameter_1"]) / form["wheel_diameter"]) ** 2,
        }
        pinion_inertia = rotation.disc_inertia(
            rotation.mass_of(pinion_face, densities[0]), form["pinion_diameter"]
        )
        wheel_inertia = rotation.disc_inertia(
            rotation.mass_of(wheel_face, densities[1]),
            *((outside, form["wheel_diameter"]) if mesh.role.internal else (form["wheel_diameter"],)),
        )
        driver, driven = self._driver_first((pinion_inertia, wheel_inertia))
        bulk["unit_inertia"] = driver + driven / bulk["ratio"] ** 2
        sizes = sizes | {"cube": sizes["width_factor"] * sizes.get("module", 1) ** 3}
        traits = Traits(
            reverses=not mesh.role.internal,
            overhung=(mesh.role.internal, mesh.role.internal),
            oiled=not any(material.polymer for material in mesh.materials),
        )
        super().__init__(kind, table(form | bulk), sizes, traits)

    def _teeth(self, options: Columns) -> Teeth:
        return Teeth(options, options.module, options.width_factor)

    def _mesh_load(self, options: Columns, load: Load) -> MeshLoad:
        """The load on the pinion, from that on the stage's input."""
        duty = load.service_factor, load.life, load.tilt, load.oil_temperature
        if self.pinion_drives:
            return MeshLoad(load.torque, load.speed, *duty)
        return MeshLoad(load.torque * options.ratio, load.speed / options.ratio, *duty)

    def _driver_first(self, value: Any) -> Any:
        """Turns every (pinion, wheel) tuple into a [driver, driven] list."""
        if isinstance(value, dict):
            return {key: self._driver_first(item) for key, item in value.items()}
        if isinstance(value, tuple):
            return list(value if self.pinion_drives else value[::-1])
        return value

    def geometry_checks(self, shapes: Columns) -> Iterator[Check]:
        least, most = self.gear_ratio_range
        yield at_most("stage_ratio", shapes.gear_ratio, most, category=Category.GEOMETRY).rule_of_thumb(
            self.mesh.settings, "max_stage_ratio"
        )
        if least > 1:
            yield at_least(
                "least_stage_ratio", shapes.gear_ratio, least, category=Category.GEOMETRY
            ).rule_of_thumb(self.mesh.settings, "min_stage_ratio")
        yield from self.mesh.geometry_checks(shapes)

    def size(self, options: Columns) -> Size:
        return Size(
            volume=options.unit_volume * options.cube,
            mass=options.unit_mass * options.cube,
            diameter=options.outside * options.module,
            centre_distance=options.centres * options.module,
        )

    def inertia(self, options: Columns) -> Real:
        return options.unit_inertia * options.cube * options.module**2

    def sound_power(self, options: Columns, load: Load) -> Real:
        return self.mesh.sound_power(self._teeth(options), self._mesh_load(options, load))

    def losses(self, options: Columns, load: Load) -> Losses:
        teeth, on_mesh = self._teeth(options), self._mesh_load(options, load)
        wheel = (
            options.wheel_outside if self.mesh.role.internal else options.wheel_diameter
        ) * options.module
        wheel_speed = load.speed / options.ratio if self.pinion_drives else load.speed
        width = teeth.width
        drag = self.mesh.drag(teeth.pinion_diameter, width, on_mesh.speed, load.oil_temperature)
        drag = drag + self.mesh.drag(wheel, width, wheel_speed, load.oil_temperature)
        return Losses(self.mesh.loss_share(teeth, on_mesh), drag)

    def search_filters(self, options: Columns) -> Iterator[Check]:
        return self.mesh.search_filters(self._teeth(options))

    def prefilters(self, options: Columns, load: Load) -> Iterator[Check]:
        teeth, on_mesh = self._teeth(options), self._mesh_load(options, load)
        yield from self.mesh.prefilters(teeth, on_mesh)
        yield from self._spur_speed_check(teeth, on_mesh)

    def checks(self, options: Columns, load: Load) -> Iterator[Check]:
        teeth, on_mesh = self._teeth(options), self._mesh_load(options, load)
        yield from self.mesh.under(load).checks(teeth, on_mesh)
        yield from self._spur_speed_check(teeth, on_mesh)

    def _spur_speed_check(self, teeth: Teeth, load: MeshLoad) -> Iterator[Check]:
        if self.max_spur_speed:
            yield at_most(
                "spur_speed",
                rotation.rim_speed(teeth.pinion_diameter, load.speed),
                self.max_spur_speed,
                "m/s",
                category=Category.SPEED,
            ).rule_of_thumb(self.mesh.settings, "max_spur_speed")

    def shaft_interfaces(self, options: Columns, load: Load) -> tuple[ShaftInterface, ShaftInterface]:
        teeth, module = self._teeth(options), options.module
        tangential, radial, axial = self.mesh.forces(teeth, self._mesh_load(options, load))
        most_deflection = blanks.most_deflection(module)

        def end(gear: int, outside: Real, root: Real, reference: Real, unit_mass: Real) -> ShaftInterface:
            material, ring = self.mesh.materials[gear], self.mesh.role.internal and gear == 1
            return ShaftInterface(
                form="ring" if ring else "gear",
                diameter=outside * module,
                width=teeth.width,
                root=root * module,
                largest_bore=blanks.largest_bore(root) * module,
                mass=unit_mass * options.cube,
                material=material.name,
                density=material.density_kg_m3,
                hub_strength=blanks.hub_strength(material),
                steel=None if ring else blanks.shaft_steel(material),
                tangential=tangential,
                radial=radial,
                axial=axial,
                pitch_radius=reference * module / 2,
                inside=options.tip_diameter_1 * module if ring else 0.0,
                helical=self.mesh.role.helical,
                max_deflection=most_deflection,
                rim_share=getattr(options, f"rim_share_{gear}"),
            )

        pinion = end(
            0, options.tip_diameter_0, options.root_diameter_0, options.pinion_diameter, options.unit_mass_0
        )
        wheel = end(
            1, options.wheel_outside, options.root_diameter_1, options.wheel_diameter, options.unit_mass_1
        )
        return (pinion, wheel) if self.pinion_drives else (wheel, pinion)

    def tooth_roots(self, end: int) -> ToothRoots | None:
        gear = end if self.pinion_drives else 1 - end
        return blanks.tooth_roots(self.mesh.role.names[gear], self.mesh.materials[gear])

    def lubrication(self) -> Lubrication:
        return self.mesh.lubrication()

    def wheels(self, option: Columns) -> Sequence[OutlineGear]:
        return self._driver_first(wheels_of(self.mesh, self._teeth(option)))

    def shape_axes(self) -> Sequence[np.ndarray]:
        shapes = self.shapes
        return [
            2 * np.log(shapes["pinion_diameter"]),
            2 * shapes["helix"],
            shapes["shift_0"] / 12,
            shapes["shift_1"] / 12,
            *self._module_axis(shapes),
        ]

    def size_axes(self) -> Sequence[np.ndarray]:
        return [*self._module_axis(self.sizes), 2 * np.log(self.sizes["width_factor"])]

    @staticmethod
    def _module_axis(columns: Table) -> list[np.ndarray]:
        return [3 * np.log(columns["module"])] if "module" in columns else []

    def definition(self, options: Columns) -> dict[str, Any]:
        keys = {
            "teeth": (options.teeth_0.astype(int), options.teeth_1.astype(int)),
            "module": options.module,
            "face_width": np.round(options.width_factor * options.module, 12),
            "profile_shift": (options.shift_0, options.shift_1),
            "material": tuple(material.name for material in self.mesh.materials),
        }
        if self.mesh.role.helical:
            keys["helix_angle"] = options.helix_deg
        if self.ring_class:
            keys["ring_accuracy_class"] = self.ring_class
        return self._driver_first(keys | dict(self.modifications))

    def details(self, options: Columns, load: Load) -> dict[str, Any]:
        keys = self.definition(options)
        teeth_sum = options.teeth_1 + (-options.teeth_0 if self.mesh.role.internal else options.teeth_0)
        working_diameter = 2 * options.centres * options.teeth_0 / teeth_sum
        working_angle = np.arcsin(options.rolling_diameter / (2 * working_diameter))
        return {
            "teeth": keys["teeth"],
            "module_mm": options.module,
            "face_width_mm": keys["face_width"],
            "helix_angle_deg": options.helix_deg,
            "profile_shift": keys["profile_shift"],
            "working_pressure_angle_deg": np.degrees(working_angle),
            "material": keys["material"],
        } | self._driver_first(
            self.mesh.under(load).details(self._teeth(options), self._mesh_load(options, load))
        )

    def label(self, details: dict[str, Any]) -> str:
        driver, driven = details["teeth"]
        helix = f" {details['helix_angle_deg']:.3g}°" if self.mesh.role.helical else ""
        return f"{driver}:{driven} m{details['module_mm']:.4g} b{details['face_width_mm']:.4g}{helix}"

    def reversal_warning(self, load: Load) -> None:
        return None

    def notes(self) -> list[str]:
        return self.notes_on(Columns.of(self.shapes))

    def notes_on(self, shapes: Columns) -> list[str]:
        """The `notes` for these shapes."""
        notes, method = [*self.remarks, *self.mesh.notes(shapes)], self.mesh.method
        if unused := self.mesh.settings.unused_keys(method):
            notes.append(f"Given, but not used by the {method} rating: {', '.join(unused)}.")
        return notes
