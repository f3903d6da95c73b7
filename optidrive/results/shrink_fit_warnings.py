"""Warnings on shrink fits that no ISO fit makes, or that stress the teeth round them."""

import math
from collections.abc import Iterator

from optidrive.physics.machine_elements.joints import fit_hoop_stress
from optidrive.results.gearbox_types import GearboxFields, JointFields

_NOTABLE_HOOP_STRESS = 50.0  # [MPa] at the root circle; a choice, of no standard


def shrink_fit_warnings(gearbox: GearboxFields) -> Iterator[str]:
    """At most one for each shrink fit."""
    for joint in (joint for shaft in gearbox["shafts"] for joint in shaft["joints"]):
        if joint["type"] == "shrink fit" and (cautions := " ".join(_cautions(joint))):
            yield (
                f"Stage {joint['stage']} {joint['part']} has a shrink fit of {joint['diameter_mm']:.4g} mm. "
                f"{cautions}"
            )


def _cautions(joint: JointFields) -> Iterator[str]:
    least, _, most = joint["interference_um"]
    if not most:
        yield (
            f"Its hub is not of steel, so no fit is given: find one that presses with {joint['pressure_mpa']:.3g} "
            "MPa and keeps the hub elastic."
        )
    elif not joint["shaft_fit"]:
        band = f"{math.ceil(least)} to {math.floor(most)} um"
        yield f"No ISO fit keeps the interference within {band}: match hub and shaft."
    if root := joint["root_diameter_mm"]:
        tightest = joint["shaft_deviations_um"][1] or most
        stress = fit_hoop_stress(tightest, joint["diameter_mm"], root)
        if stress > _NOTABLE_HOOP_STRESS:
            effect = "the teeth are not rated for: allow for it, or cut the gear on its shaft"
            if safety := joint.get("safety_root"):
                effect = f"leaves the roots a safety of at least {safety:.3g}"
            yield f"The fit adds a tension of up to {stress:.0f} MPa round the root circle, which {effect}."
