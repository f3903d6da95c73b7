"""The size, losses, checks and forces of the options of one epicyclic train."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Self

import numpy as np

from optidrive.catalog.tables import Catalogs
from optidrive.interval import Real
from optidrive.physics import epicyclic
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
from optidrive.stages.mesh.rings import with_ring_class
from optidrive.stages.option_table import Columns, Table
from optidrive.stages.planet_layout import PlanetLayout, PlanetSeat
from optidrive.stages.planetary import interfaces
from optidrive.stages.planetary.meshes import Materials, PlanetMesh
from optidrive.stages.planetary.schema import EpicyclicSettings
from optidrive.stages.planetary.shapes import shapes_of
from optidrive.stages.planetary.train import CARRIER, EpicyclicTrain, planet_gears

CENTRES_PLAY = 0.01  # modules by which the meshes' centre distances may differ; backlash takes it up
# Friction scatters, so each verdict takes the unfavourable end of an estimated range of factors on it.
LOW_FRICTION = 0.8  # for self-locking, and for the relief that losses give the teeth
HIGH_FRICTION = 1.5  # for back-driving, and for starting from rest
MIN_STARTING_EFFICIENCY = 0.01  # just above zero, at which the train would jam


class RatedTrains(OptionSet):
    """Epicyclic stages with the same members held, driving and driven, and the same materials.

    All rows of `layout` must agree in the output's direction and in which gear is the pinion of each mesh.
    The traits on self-locking are right only for the sets that `by_locking` returns.
    """

    def __init__(
        self,
        kind: str,
        train: EpicyclicTrain,
        layout: Table,
        sizes: Table,
        materials: Materials,
        settings: EpicyclicSettings,
        catalogs: Catalogs,
        ring_class: int | None = None,
    ) -> None:
        self.train, self.materials, self.settings = train, materials, settings
        self.ring_class = ring_class if any(central.internal for central in train.centrals) else None
        of_rings = with_ring_class(settings, ring_class)
        self.meshes = [
            PlanetMesh(c, train, layout, materials, of_rings if c.internal else settings, catalogs)
            for c in train.centrals
        ]
        self.rates_noise = all(mesh.method.rates_noise for mesh in self.meshes)
        self.lone_planets = bool((layout["planets"] == 1).any())
        shapes = shapes_of(train, self.meshes, layout, materials, settings.load_sharing)
        sizes = sizes | {"width": sizes["width_factor"] * sizes["module"]}
        sizes["cube"] = sizes["width"] * sizes["module"] ** 2
        reverses = bool((train.flow(layout).ratio < 0).all())
        oiled = any(mesh.method.oiled for mesh in self.meshes)
        super().__init__(kind, shapes, sizes, Traits("coaxial", reverses, oiled=oiled))

    def by_locking(self) -> Iterator[Self]:
        """Splits this set into the shapes that back-drive, that may or may not, and that are self-locking."""
        shapes = Columns.of(self.shapes)
        holds, may_hold = (
            self._efficiency_at_rest(self.train.backwards(), shapes, factor) <= 0
            for factor in (LOW_FRICTION, HIGH_FRICTION)
        )
        for locks, free in ((False, True), (False, False), (True, False)):
            alike = (holds == locks) & (may_hold != free)
            if alike.any():
                part = self.with_shapes(slice(None) if alike.all() else alike)
                part.traits = self.traits._replace(self_locking=locks, back_drives=free)
                yield part

    @property
    def _static_frictions(self) -> list[float]:
        given = self.settings.static_friction
        return [mesh.method.static_friction if given is None else given for mesh in self.meshes]

    def _efficiency_at_rest(self, train: EpicyclicTrain, options: Columns, factor: float) -> Real:
        return self._efficiency(train, options, [factor * friction for friction in self._static_frictions])

    def _efficiency(self, train: EpicyclicTrain, options: Columns, frictions: Sequence[Real]) -> Real:
        """The efficiency of the meshes alone, with one friction for each; 0 if they lock.

        `train` is this set's, or its reverse for back-driving.
        """
        members = train.members(
            train.flow({f"teeth_{i}": getattr(options, f"teeth_{i}") for i in train.gears})
        )
        shares = (
            mu * options.under(mesh.prefix).loss_factor
            for mu, mesh in zip(frictions, self.meshes, strict=True)
        )
        return 1 - epicyclic.loss_share(zip(members, shares, strict=True))

    def geometry_checks(self, shapes: Columns) -> Iterator[Check]:
        yield from self.planet_checks(shapes)
        yield at_most(
            "centre_distance_mismatch",
            shapes.centres_apart,
            CENTRES_PLAY,
            "modules",
            category=Category.GEOMETRY,
        )
        yield from self.mesh_geometry_checks(shapes)
        if self.train.circulates:
            starting = self._efficiency_at_rest(self.train, shapes, HIGH_FRICTION)
            yield at_least(
                "efficiency_from_rest", starting, MIN_STARTING_EFFICIENCY, category=Category.GEOMETRY, scale=1
            )

    def planet_checks(self, shapes: Columns) -> Iterator[Check]:
        """Whether the planets can be assembled at equal spacing, and clear each other."""
        yield at_most(
            "even_planet_spacing",
            shapes.spacing_remainder,
            0,
            "teeth over",
            category=Category.GEOMETRY,
            scale=1,
        )
        least = self.settings.min_planet_clearance
        yield at_least(
            "planet_neighbour_clearance",
            shapes.planet_clearance,
            least,
            "modules",
            category=Category.GEOMETRY,
            scale=1,
        ).rule_of_thumb(self.settings, "min_planet_clearance", down_to=0)

    def mesh_geometry_checks(self, shapes: Columns) -> Iterator[Check]:
        for mesh in self.meshes:
            yield from mesh.named(mesh.method.geometry_checks(shapes.under(mesh.prefix)))

    def size(self, options: Columns) -> Size:
        cube = options.cube
        return Size(
            options.unit_volume * cube, options.unit_mass * cube, options.outside * options.module, 0.0
        )

    def inertia(self, options: Columns) -> Real:
        return options.unit_inertia * options.cube * options.module**2

    def sound_power(self, options: Columns, load: Load) -> Real:
        """The planets of a mesh add in phase (estimated), so that splitting the power alone gains nothing."""
        return options.planets**2 * sum(
            mesh.rating(options).sound_power(mesh.teeth(options), mesh.load(options, load))
            for mesh in self.meshes
        )

    def _loss_share(self, options: Columns, load: Load, friction_share: float = 1) -> Real:
        return epicyclic.loss_share(
            (
                mesh.member(options),
                mesh.method.loss_share(mesh.teeth(options), mesh.load(options, load)) * friction_share,
            )
            for mesh in self.meshes
        )

    def losses(self, options: Columns, load: Load) -> Losses:
        train, module, drag = self.train, options.module, self.meshes[0].method.drag
        drag = partial(drag, oil_temperature=load.oil_temperature)
        speeds = {train.input: load.speed, train.output: load.speed / options.ratio}
        widths = {mesh.central.planet: mesh.teeth(options).width for mesh in self.meshes}
        spin = load.speed * options.planet_speed
        power = options.planets * sum(
            drag(getattr(options, f"reference_{planet}") * module, width, spin)
            for planet, width in widths.items()
        )
        for central in train.centrals:
            if central.name in speeds:
                diameter = getattr(
                    options, f"{'outside' if central.internal else 'reference'}_{central.gear}"
                )
                power = power + drag(diameter * module, widths[central.planet], speeds[central.name])
        if train.fixed != CARRIER:
            orbiting = load.speed * options.carrier_speed
            power = power + drag(options.plate * module, options.planet_length * options.width, orbiting)
        return Losses(self._loss_share(options, load), power)

    def _loaded(self, options: Columns, load: Load) -> list[tuple[PlanetMesh, MeshLoad]]:
        """Each mesh with its load. Losses relieve it only where power circulates; elsewhere they are small."""
        lost = self._loss_share(options, load, LOW_FRICTION) if self.train.circulates else None
        return [(mesh, mesh.load(options, load, lost)) for mesh in self.meshes]

    def search_filters(self, options: Columns) -> Iterator[Check]:
        for mesh in self.meshes:
            if not mesh.central.internal:
                yield from mesh.method.search_filters(mesh.teeth(options))

    def prefilters(self, options: Columns, load: Load) -> Iterator[Check]:
        for mesh in self.meshes:
            yield from mesh.method.proportion_checks(mesh.teeth(options), mesh.load(options, load))

    def checks(self, options: Columns, load: Load) -> Iterator[Check]:
        for mesh, on_mesh in self._loaded(options, load):
            yield from mesh.named(mesh.rating(options).under(load).checks(mesh.teeth(options), on_mesh))

    def _forces(self, options: Columns, load: Load) -> list[tuple[Real, Real, Real]]:
        """Tangential, radial and axial force of each mesh on the mean planet, at the working circles."""
        forces = []
        for mesh, on_mesh in self._loaded(options, load):
            teeth = mesh.teeth(options)
            tangential, radial, axial = mesh.method.forces(teeth, on_mesh)
            forces.append((tangential * teeth.form.working_share, radial, axial))
        return forces

    def planet_seats(self, options: Columns, load: Load) -> PlanetSeat:
        """The room in a planet, and the tooth and centrifugal forces on its bearing.

        The forces of a stepped planet's two gears add as magnitudes, since they also tilt it.
        """
        steps = interfaces.planes(self.train)
        along, outward = dict.fromkeys(steps, 0.0), dict.fromkeys(steps, 0.0)
        couple, helical = 0.0, self.meshes[0].method.role.helical
        forces = zip(self.meshes, self._force_senses, self._forces(options, load), strict=True)
        for mesh, sense, (tangential, radial, axial) in forces:
            along[mesh.central.planet] += tangential * sense
            outward[mesh.central.planet] += radial * mesh.central.sign
            if helical:  # both gears of a planet have one hand, so that their thrusts oppose
                couple += axial * getattr(options, f"reference_{mesh.central.planet}") * (sense / 2)
        centrifugal = epicyclic.centrifugal_force(
            options.planet_mass * options.cube,
            options.centres * options.module,
            load.speed * options.carrier_speed,
        )
        sharing = options.load_sharing
        alongs = [along[i] * sharing for i in steps]
        outwards = [outward[i] * sharing + centrifugal / len(steps) for i in steps]
        return PlanetSeat(
            count=options.planets,
            bore=options.planet_bore * options.module,
            width=options.planet_length * options.width,
            radial=sum(map(np.hypot, alongs, outwards)),
            speed=load.speed * options.planet_speed,
            along=alongs,
            outward=outwards,
            couple=abs(couple) * sharing * options.module if helical else None,
        )

    @property
    def _force_senses(self) -> list[int]:
        """The sense of each mesh's tangential force on a planet, which the planet's balance of moments sets."""
        if len(self.meshes) == 2:
            return [1, -1 if self.train.circulates else 1]
        return [1, -1, 1] if self.meshes[0].same_flank else [1, 1, -1]

    def planet_layout(self, options: Columns) -> PlanetLayout:
        return interfaces.planet_layout(self.train, self.meshes, self.materials, options)

    def reversal_warning(self, load: Load) -> str | None:
        if load.tilt is None:
            return None
        return (
            "has pins and a carrier that are rated against yield, and not for fatigue under reversing torque."
        )

    def lubrication(self) -> Lubrication:
        return next((mesh for mesh in self.meshes if mesh.method.oiled), self.meshes[0]).method.lubrication()

    def shaft_interfaces(self, options: Columns, load: Load) -> tuple[ShaftInterface, ShaftInterface]:
        """The bodies and forces on the input and output shafts.

        The forces across a shaft cancel, unless there is only one planet.
        """
        count = options.planets
        thrusts = across = [0.0] * len(self.meshes)
        on_pin = lone = 0.0
        if self.meshes[0].method.role.helical:
            thrusts = [axial * count for _, _, axial in self._forces(options, load)]
        if self.lone_planets:
            lone = np.maximum(2 - count, 0)
            across = [lone * np.hypot(along, outward) for along, outward, _ in self._forces(options, load)]
            on_pin = lone * self.planet_seats(options, load).radial

        def body(name: str) -> ShaftInterface:
            if name == CARRIER:
                carrier = interfaces.carrier_body(self.materials, options)
                return carrier._replace(radial=on_pin, axial=abs(thrusts[0] - thrusts[1]))
            index = [central.name for central in self.train.centrals].index(name)
            gear = interfaces.central_body(self.meshes[index], self.materials, options)
            arm = lone * gear.root / 2 if self.lone_planets else 0.0
            return gear._replace(radial=across[index], axial=thrusts[index], pitch_radius=arm)

        return body(self.train.input), body(self.train.output)

    def tooth_roots(self, end: int) -> ToothRoots | None:
        name = (self.train.input, self.train.output)[end]
        mesh = next((mesh for mesh in self.meshes if mesh.central.name == name), None)
        return blanks.tooth_roots(mesh.name, self.materials.of(mesh.central)) if mesh else None

    def shape_axes(self) -> Sequence[np.ndarray]:
        shapes = self.shapes
        planet_axes = [np.log(shapes[f"teeth_{planet}"]) for planet in planet_gears(self.train.centrals)]
        return [
            np.log(shapes["planets"]),
            2 * np.log(shapes["outside"]),
            *planet_axes[1:],
            *([] if self.meshes[-1].has_stage_size else [np.log(shapes["width_share"])]),
            np.radians(shapes["helix_deg"]),
            shapes["shift_1"] / 6,
            *(shapes[f"shift_{central.gear}"] / 10 for central in self.train.centrals[1:]),
        ]

    def size_axes(self) -> Sequence[np.ndarray]:
        return [3 * np.log(self.sizes["module"]), np.log(self.sizes["width_factor"])]
