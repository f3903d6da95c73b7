"""The options of a driver, an idler and a driven gear in a row: two pairs that share the middle gear."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from optidrive.interval import Real
from optidrive.physics import rotation
from optidrive.stages.base import (
    Idler,
    Load,
    Losses,
    Lubrication,
    OptionSet,
    ShaftInterface,
    Size,
    ToothRoots,
)
from optidrive.stages.checks import Check, in_mesh, part_id
from optidrive.stages.cylindrical.pair import GearPairs
from optidrive.stages.gear_data import FLANK_FIELDS
from optidrive.stages.mesh.mesh import Mesh
from optidrive.stages.option_table import Columns, Table, prefixed, table
from optidrive.stages.outline_gear import OutlineGear

GEARS = ("driver", "idler", "driven")
ENDS = ("driver", "driven")  # a mesh has the name of the gear that the idler meets in it
_OF_STAGE = ("module", "width_factor", "cube")  # the columns that both meshes share
_ALIKE = (
    *("module_mm", "face_width_mm", "helix_angle_deg", "pressure_angle_deg", "overlap_ratio"),
    *("rating", "approximate", "pitch_speed_m_s", "tangential_force_n", *FLANK_FIELDS),
)
# The fields that list the gears, each with the way to one value from the two that the idler has.
_BY_GEAR: dict[str, Callable[[Any, Any], Any] | None] = {
    **dict.fromkeys(("teeth", "profile_shift", "material", "accuracy_class")),
    **dict.fromkeys(f"{circle}_diameters_mm" for circle in ("reference", "tip", "root")),
    **dict.fromkeys(("contact_stress_mpa", "root_stress_mpa"), np.maximum),
    **dict.fromkeys(("contact_limit_mpa", "root_limit_mpa", "safety_pitting", "safety_root"), np.minimum),
}
_BY_MESH = ("safety_scuffing", "safety_micropitting")


def gear_names(mesh: int) -> tuple[str, str]:
    """What checks call the driving and the driven gear of the first (0) or the second (1) mesh."""
    return ("idler at driven", "driven") if mesh else ("driver", "idler at driver")


def pinions_drive(layout: Table) -> tuple[np.ndarray, np.ndarray]:
    """For each mesh, in which rows its pinion drives."""
    return layout["driver"] <= layout["idler"], layout["idler"] <= layout["driven"]


class _Rated(NamedTuple):
    """One mesh as a pair, with its columns and the load on its driving gear."""

    name: str
    pair: GearPairs
    columns: Columns
    load: Load


class IdlerTrains(OptionSet):
    """Three external gears of one module and face width, with their shafts in one plane.

    `layout` has the teeth of each of `GEARS` under its name, its shift under `<name>_shift`, helix_deg, and the
    module unless `sizes` has that. Its rows agree in which gear is the pinion of each of the two `meshes`.
    """

    remarks: tuple[str, ...] = ()
    modifications: Mapping[str, Any] = {}  # those that the study's tables do not name

    def __init__(
        self, kind: str, meshes: Sequence[Mesh], layout: Table, sizes: Table, most_ratio: float
    ) -> None:
        pairs = [
            GearPairs(kind, mesh, drives, own, sizes, (1, most_ratio))
            for mesh, (drives, own) in zip(meshes, _pair_layouts(meshes, layout), strict=True)
        ]
        first, second = pairs
        gears = [
            (first, not first.pinion_drives),
            (first, first.pinion_drives),
            (second, second.pinion_drives),
        ]
        masses = [pair.shapes[f"unit_mass_{i:d}"] for pair, i in gears]
        densities = [pair.mesh.materials[i].density_kg_m3 for pair, i in gears]
        shapes = {
            "ratio": layout["driven"] / layout["driver"],
            "centres": first.shapes["centres"] + second.shapes["centres"],
            "outside": np.maximum(first.shapes["outside"], second.shapes["outside"]),
            "unit_mass": sum(masses),
            "unit_volume": sum(
                m / rotation.mass_of(1, rho) for m, rho in zip(masses, densities, strict=True)
            ),
            # Discs that roll together count as one, of the driver's size
            "unit_inertia": rotation.disc_inertia(
                sum(masses), layout["driver"] / np.cos(first.shapes["helix"])
            ),
        }
        for name, pair in zip(ENDS, pairs, strict=True):
            shapes |= prefixed(f"{name}.", pair.shapes)
        super().__init__(
            kind, table(shapes | layout), first.sizes, first.traits._replace(reverses=False, idler=True)
        )
        self.pairs = [pair.with_shapes([]) for pair in pairs]
        self.mesh = first.mesh  # for what the two have alike
        self.rates_noise = first.rates_noise and second.rates_noise

    def _columns(self, options: Columns) -> Iterator[tuple[str, GearPairs, Columns]]:
        for name, pair in zip(ENDS, self.pairs, strict=True):
            yield name, pair, _of_mesh(options, name)

    def _meshes(self, options: Columns, load: Load) -> tuple[_Rated, _Rated]:
        """Both are rated for the full input power."""
        first, second = self._columns(options)
        step = first[2].ratio
        return _Rated(*first, load), _Rated(
            *second, load._replace(speed=load.speed / step, torque=load.torque * step)
        )

    def geometry_checks(self, shapes: Columns) -> Iterator[Check]:
        for name, pair, columns in self._columns(shapes):
            yield from in_mesh(name, pair.geometry_checks(columns))

    def size(self, options: Columns) -> Size:
        cube, module = options.cube, options.module
        return Size(
            options.unit_volume * cube,
            options.unit_mass * cube,
            options.outside * module,
            options.centres * module,
        )

    def inertia(self, options: Columns) -> Real:
        return options.unit_inertia * options.cube * options.module**2

    def sound_power(self, options: Columns, load: Load) -> Real:
        return sum(mesh.pair.sound_power(mesh.columns, mesh.load) for mesh in self._meshes(options, load))

    def losses(self, options: Columns, load: Load) -> Losses:
        first, second = self._meshes(options, load)
        ahead = first.pair.losses(first.columns, load)
        share = second.pair.losses(second.columns, second.load).share
        driven = (
            second.columns.wheel_diameter if second.pair.pinion_drives else second.columns.pinion_diameter
        )
        module, speed = options.module, load.speed / options.ratio
        drag = second.pair.mesh.drag(
            driven * module, options.width_factor * module, speed, load.oil_temperature
        )
        return Losses(ahead.share + share * (1 - ahead.share), ahead.drag + drag)

    def search_filters(self, options: Columns) -> Iterator[Check]:
        for _, pair, columns in self._columns(options):
            yield from pair.search_filters(columns)

    def prefilters(self, options: Columns, load: Load) -> Iterator[Check]:
        for mesh in self._meshes(options, load):
            yield from mesh.pair.prefilters(mesh.columns, mesh.load)

    def checks(self, options: Columns, load: Load) -> Iterator[Check]:
        for mesh in self._meshes(options, load):
            yield from in_mesh(mesh.name, mesh.pair.checks(mesh.columns, mesh.load))

    def shaft_interfaces(self, options: Columns, load: Load) -> tuple[ShaftInterface, ShaftInterface]:
        first, second = (
            mesh.pair.shaft_interfaces(mesh.columns, mesh.load) for mesh in self._meshes(options, load)
        )
        return first[0], second[1]

    def idler(self, options: Columns, load: Load) -> Idler:
        columns, module = _of_mesh(options, "driver"), options.module
        body = self.pairs[0].shaft_interfaces(columns, load)[1]
        distances = columns.centres * module, _of_mesh(options, "driven").centres * module
        return Idler(body, load.speed / columns.ratio, distances)

    def tooth_roots(self, end: int) -> ToothRoots | None:
        if end < 2:
            return self.pairs[end].tooth_roots(end)
        roots = self.pairs[0].tooth_roots(1)
        return roots and roots._replace(names=(gear_names(0)[1], gear_names(1)[0]))

    def lubrication(self) -> Lubrication:
        return self.pairs[0].lubrication()

    def wheels(self, option: Columns) -> Sequence[OutlineGear]:
        first, second = (pair.wheels(columns) for _, pair, columns in self._columns(option))
        return [wheel._replace(name=name) for wheel, name in zip((*first, second[1]), GEARS, strict=True)]

    def shape_axes(self) -> Sequence[np.ndarray]:
        shapes = self.shapes
        return [
            2 * np.log(shapes["driver"]),
            2 * np.log(shapes["idler"]),
            2 * np.radians(shapes["helix_deg"]),
            *(shapes[f"{gear}_shift"] / 12 for gear in GEARS),
            *([3 * np.log(shapes["module"])] if "module" in shapes else []),
        ]

    def size_axes(self) -> Sequence[np.ndarray]:
        modules = [3 * np.log(self.sizes["module"])] if "module" in self.sizes else []
        return [*modules, 2 * np.log(self.sizes["width_factor"])]

    def definition(self, options: Columns) -> dict[str, Any]:
        first, second = (pair.definition(columns) for _, pair, columns in self._columns(options))
        return first | _by_gear(first, second) | dict(self.modifications)

    def details(self, options: Columns, load: Load) -> dict[str, Any]:
        rated = self._meshes(options, load)
        first, second = meshes = [
            {"gears": list(GEARS[i : i + 2]), "centre_distance_mm": mesh.columns.centres * options.module}
            | mesh.pair.details(mesh.columns, mesh.load)
            for i, mesh in enumerate(rated)
        ]
        return {
            "gears": list(GEARS),
            **_by_gear(first, second),
            **{name: first[name] for name in _ALIKE if name in first},
            **{name: [first.get(name), second.get(name)] for name in _BY_MESH if name in first | second},
            "idler_speed_rpm": rated[1].load.speed,
            "meshes": meshes,
        }

    def safety_check_ids(self, checks: Sequence[Check]) -> dict[str, Any]:
        first, second = meshes = [
            {
                f"safety_{mode}": [part_id(gear, mode) for gear in gear_names(i)]
                for mode in ("pitting", "root")
            }
            | {name: part_id(f"{end} mesh", name.removeprefix("safety_")) for name in _BY_MESH}
            for i, end in enumerate(ENDS)
        ]
        by_gear = {
            name: [first[name][0], (first[name][1], second[name][0]), second[name][1]]
            for name in ("safety_pitting", "safety_root")
        }
        return by_gear | {name: [first[name], second[name]] for name in _BY_MESH} | {"meshes": meshes}

    def label(self, details: dict[str, Any]) -> str:
        helix = f" {details['helix_angle_deg']:.3g}°" if details["helix_angle_deg"] else ""
        teeth = ":".join(map(str, details["teeth"]))
        return f"{teeth} m{details['module_mm']:.4g} b{details['face_width_mm']:.4g}{helix}"

    def reversal_warning(self, load: Load) -> None:
        return None

    def notes(self) -> list[str]:
        notes = [
            *self.remarks,
            "An idler stands in line between the driver and the driven gear. Its root is rated for reversed bending, "
            "and each of its flanks in its own mesh.",
        ]
        for _, pair, columns in self._columns(Columns.of(self.shapes)):
            notes += pair.notes_on(columns)
        return list(dict.fromkeys(notes))


def _of_mesh(options: Columns, mesh: str) -> Columns:
    return Columns(lambda name: getattr(options, name if name in _OF_STAGE else f"{mesh}.{name}"))


def _pair_layouts(meshes: Sequence[Mesh], layout: Table) -> Iterator[tuple[bool, Table]]:
    """Of each mesh, whether its pinion drives, and its layout. The idler's tips are cut back to suit both."""
    helix, orders = np.radians(layout["helix_deg"]), []
    tips: dict[str, Real] = dict.fromkeys(GEARS, np.inf)
    for i, (mesh, drives) in enumerate(zip(meshes, pinions_drive(layout), strict=True)):
        pinion, wheel = GEARS[i : i + 2][:: 1 if drives.all() else -1]
        shifts = layout[f"{pinion}_shift"], layout[f"{wheel}_shift"]
        pair = mesh.geometry((layout[pinion], layout[wheel]), shifts, helix)
        for gear, geometry in zip((pinion, wheel), pair.gears, strict=True):
            tips[gear] = np.minimum(tips[gear], geometry.tip_diameter)
        orders.append((pinion, wheel))
    shared: Table = {name: layout[name] for name in ("helix_deg", "module") if name in layout}
    for driving, order in zip(GEARS, orders, strict=False):
        own: Table = dict(shared)
        for role, gear in zip(("pinion", "wheel"), order, strict=True):
            own |= {role: layout[gear], f"{role}_shift": layout[f"{gear}_shift"], f"{role}_tip": tips[gear]}
        yield order[0] == driving, own


def _by_gear(first: Mapping[str, Any], second: Mapping[str, Any]) -> dict[str, list[Any]]:
    """The lists of the two meshes as lists of the three gears. The idler gets the worse of its two ratings."""
    lists = {}
    for name in (name for name in _BY_GEAR if name in first and name in second):
        (driver, idler), (again, driven), worse = first[name], second[name], _BY_GEAR[name]
        lists[name] = [driver, worse(idler, again) if worse and idler is not None else idler, driven]
    return lists
