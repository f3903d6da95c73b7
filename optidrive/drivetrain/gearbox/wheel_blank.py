"""The blank of a gear or pulley on its shaft: cut on it, or with a hub, and in a large wheel a web.

Sizes take intervals. They depend on the stage alone, save that a thick seat may need a thicker hub.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from optidrive.drivetrain.gearbox import proportions
from optidrive.drivetrain.gearbox.bodies import Axis, Body, Material, tube
from optidrive.drivetrain.gearbox.proportions import ring_area
from optidrive.interval import Real
from optidrive.physics.rotation import mass_of
from optidrive.physics.steel import STEEL_DENSITY
from optidrive.stages.base import ShaftInterface

# A steel pinion is cut on its shaft unless its bore could be this many torsion diameters: twice a usual shaft
# between bearings (the handbooks' rule), and just enough for the torque where it is overhung.
_CUT_BELOW = {False: 3.0, True: 1.2}


class Blank(NamedTuple):
    """`hub_length` [mm] is the room taken along the shaft; `hub` [mm] is the hub's diameter on a usual seat.

    A ring's hub and web stand beside its teeth, `clearance` away. A carrier's or ring's hub in an epicyclic stage
    stands outside the `drum`, which weighs the rest.
    """

    body: ShaftInterface
    overhung: bool
    in_drum: bool
    cut: Real  # whether it is cut on its shaft
    hub_length: Real
    hub: Real
    clearance: Real
    torsion_diameter: Real
    may_be_shrunk: Real = True  # false where its teeth could not bear a shrink fit's tension

    @classmethod
    def of(
        cls,
        body: ShaftInterface,
        torsion_diameter: Real,
        overhung: bool,
        in_drum: bool,
        fast: bool,
        gap: Real,
    ) -> "Blank":
        """Only a steel gear at the `fast` end of its stage can be cut on its shaft."""
        cut: Real = False
        if fast and body.steel:
            cut = body.largest_bore < _CUT_BELOW[overhung] * torsion_diameter
        short = overhung and body.form != "pulley"
        length = torsion_diameter * (proportions.OVERHUNG_HUB_LENGTH if short else proportions.HUB_LENGTH)
        if body.form == "gear" and in_drum:
            length = body.width
        elif body.form == "ring" and not in_drum:
            length = np.maximum(length, proportions.WEB * body.width)
        elif not in_drum:
            length = np.maximum(length, body.width)
            length = length if cut is False else np.where(cut, body.width, length)
        hub = np.minimum(proportions.HUB_DIAMETER * torsion_diameter, body.root)
        return cls(body, overhung, in_drum, cut, length, hub, gap, torsion_diameter)

    @property
    def length(self) -> Real:
        """[mm] along the shaft, of all its parts."""
        beside = self.body.form == "ring" and not self.in_drum
        return self.hub_length + self.clearance + self.body.width if beside else self.hub_length

    @property
    def room(self) -> Real:
        """[mm] of the thickest shaft that it can be cut on, or sit on."""
        return (
            self.body.largest_bore
            if self.cut is False
            else np.where(self.cut, self.body.root, self.body.largest_bore)
        )

    @property
    def _centre_density(self) -> float:
        """A bronze wheel is a rim on a steel centre."""
        return min(self.body.density, STEEL_DENSITY)

    @property
    def _web_share(self) -> Real:
        return proportions.web_share(self.body.diameter) if self.body.form != "bevel" else 1.0

    @property
    def mass(self) -> Real:
        """[kg] with the shaft inside it, on a usual seat. A thicker seat only adds to it."""
        body, density = self.body, self._centre_density
        if self.in_drum:
            return 0.0 if body.form == "gear" else mass_of(ring_area(self.hub) * self.hub_length, density)
        if body.form == "ring":
            web = proportions.WEB * body.width
            volume = ring_area(self.hub) * (self.hub_length - web) + ring_area(body.diameter) * web
            return body.mass + mass_of(volume + ring_area(body.diameter, body.root) * self.clearance, density)
        share = body.rim_share
        if share is None:
            share = np.maximum(1 - self.core_mass(body.largest_bore) / body.mass, 0)
        webbed = 1 - self._web_share if self.cut is False else np.where(self.cut, 0.0, 1 - self._web_share)
        hub = mass_of(ring_area(np.minimum(self.hub, body.largest_bore)) * body.width, density)
        lighter = density / body.density  # than the rim, in a wheel of two pieces
        centre = (1 - webbed) * lighter
        mass = body.mass * (centre + (1 - centre) * share) + webbed * hub
        mass = mass + mass_of(ring_area(self.hub) * self.overhang, density)
        if density == STEEL_DENSITY:
            return mass
        return mass + mass_of(ring_area(self._thinnest_seat) * self.hub_length, STEEL_DENSITY - density)

    @property
    def overhang(self) -> Real:
        """[mm] by which the hub is longer than the face."""
        return np.maximum(self.hub_length - self.body.width, 0)

    @property
    def _thinnest_seat(self) -> Real:
        return np.minimum(self.torsion_diameter, self.body.largest_bore)

    def core_mass(self, seat: Real) -> Real:
        """[kg] that the bore for a seat [mm] takes out of the face."""
        return mass_of(ring_area(seat) * self.body.width, self.body.density)

    def hub_on(self, seat: Real) -> Real:
        """The hub's diameter [mm] on a seat."""
        return np.maximum(np.clip(proportions.MIN_HUB_DIAMETER * seat, self.hub, self.body.root), seat)

    def bodies(
        self, part: str, axis: Axis, face: Real, hub: tuple[Real, Real], seat: Real, **others: Any
    ) -> Iterator[Body]:
        """With the middle of its face and the ends of its hub at these positions, on a seat of a diameter [mm]."""
        body, outside = self.body, self.hub_on(seat)
        centre = Material(body.material if body.density <= STEEL_DENSITY else "steel", self._centre_density)
        fields = others.pop("fields")

        def piece(name: str, between: tuple[Real, Real], diameters: tuple[Real, Real]) -> Body:
            return tube(name, "wheels", axis, between, diameters, centre, **others)

        if self.in_drum:
            if body.form != "gear":
                yield piece("hub", hub, (outside, seat))
            return
        edges = face - body.width / 2, face + body.width / 2
        teeth = Body(part, "wheels", axis, *edges, body.diameter, seat, body.mass, body.material, **others)
        if body.form == "ring":
            side = np.sign(hub[0] + hub[1] - 2 * face)
            near = face + side * (body.width / 2 + self.clearance)
            yield teeth._replace(bore=body.inside, fields=fields)
            yield piece("rim", (face + side * body.width / 2, near), (body.diameter, body.root))
            yield piece(
                "wheel_web", (near, near + side * proportions.WEB * body.width), (body.diameter, outside)
            )
            yield piece("hub", hub, (outside, seat))
            return
        web, two_piece = self._web_share * body.width, body.density > centre.density
        rimmed = ((web < body.width) | two_piece) & (body.largest_bore > outside) & ~np.asarray(self.cut)
        bore = np.where(rimmed, body.largest_bore, seat)
        mass = body.mass - self.core_mass(bore)
        if body.form == "pulley":  # a sprocket's plates do not fill its width
            mass = body.mass * np.maximum(1 - (bore / (2 * body.pitch_radius)) ** 2, 0)
        yield teeth._replace(bore=bore, mass=mass, fields=fields)
        yield piece("wheel_web", (face - rimmed * web / 2, face + rimmed * web / 2), (bore, outside))
        yield piece("hub", (hub[0], np.where(rimmed, hub[1], edges[0])), (outside, seat))
        yield piece("hub", (np.where(rimmed, hub[1], edges[1]), hub[1]), (outside, seat))
