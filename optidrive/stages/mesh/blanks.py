"""What a gear's blank offers its shaft: its steel, the strength of its hub, its bore and the deflection it bears."""

import numpy as np

from optidrive.catalog.gears import MaterialRow
from optidrive.interval import Real
from optidrive.physics.iso6336_2019.root import TEST_GEAR_STRESS_FACTOR
from optidrive.stages.base import ToothRoots
from optidrive.stages.mesh.mesh import GEAR_RIM

# Names in the catalog of shaft steels: those that gears are made of too, and a weak usual one for each ISO group.
_SHAFT_STEELS = ("16MnCr5", "20MnCr5", "18CrNiMo7-6", "31CrMoV9", "34CrNiMo6", "42CrMo4", "C45", "E295")
_STEEL_OF_GROUP = {
    "St": "E295",
    "V": "C45",
    "Eh": "16MnCr5",
    "IF": "C45",
    "NT": "31CrMoV9",
    "NV": "C45",
    "NV-nitrocar": "C45",
}
# Yield strengths [MPa] of a hub, or what stands for one in iron and plastics. Estimated: a steel's is that of its
# core in a section of 40 to 100 mm.
HUB_STRENGTHS = {
    "18CrNiMo7-6": 700.0,
    "20MnCr5": 550.0,
    "34CrNiMo6": 700.0,
    "31CrMoV9": 700.0,
    "42CrMo4": 550.0,
    "16MnCr5": 450.0,
    "C45": 370.0,
    "E295": 295.0,
    "steel": 295.0,
    "cast iron": 150.0,
    "aluminium": 160.0,
    "plastic": 25.0,
}


def shaft_steel(material: MaterialRow) -> str | None:
    """The steel of a shaft that a gear of this material is cut on; None unless it is a steel."""
    if material.group not in _STEEL_OF_GROUP:
        return None
    named = (name for name in _SHAFT_STEELS if f"{material.name}-".startswith(f"{name}-"))
    return next(named, _STEEL_OF_GROUP[material.group])


def hub_strength(material: MaterialRow) -> float:
    """The yield strength [MPa] of a gear's hub: its material's, or else an estimate."""
    if material.polymer:
        return HUB_STRENGTHS["plastic"]
    not_steel = "aluminium" if material.group == "Al" else "cast iron"
    return material.yield_mpa or HUB_STRENGTHS[shaft_steel(material) or not_steel]


def tooth_roots(name: str, material: MaterialRow) -> ToothRoots | None:
    """Of a metal gear that checks call by this name."""
    return (
        ToothRoots((name,), TEST_GEAR_STRESS_FACTOR * material.sigma_flim_mpa)
        if material.sigma_flim_mpa
        else None
    )


def largest_bore(root: Real) -> Real:
    """The bore that leaves a full rim under a root diameter; both in modules."""
    return np.maximum(root - 2 * GEAR_RIM, 0)


def most_deflection(module: Real) -> Real:
    """The deflection [mm] that a shaft may have at a cylindrical gear of a module [mm].

    Shigley's table 7-2 (second-hand) gives 0.076 mm for modules up to 1.3, 0.127 mm up to 2.3, and 0.254 mm from
    2.5. This line through the middle band joins the other two.
    """
    return np.clip(0.07 * module, 0.076, 0.254)
