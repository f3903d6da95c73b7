"""The type of `Design.gearbox`, which is a plain dict at run time.

A key's ending gives its unit. Points are [x, y, z], with y up. In a design that fails, a number that is
undefined is None.
"""

from typing import Literal, NotRequired, TypedDict


class HousingFields(TypedDict):
    """`low_mm` and `high_mm` are opposite corners of the envelope; `wall_mm` is the thickest wall."""

    material: str
    low_mm: list[float]
    high_mm: list[float]
    wall_mm: float


class MassFields(TypedDict):
    """The masses [kg] that make up the design's.

    `wheels` includes hubs, carriers and belts, `bearings` the seals, and `cooling` is a fan and a cooler.
    """

    wheels: float
    shafts: float
    bearings: float
    housing: float
    cooling: float


class HeatFields(TypedDict):
    """The power lost in the housing, what it can shed without and with a fan, and the cooling that it needs.

    `oil_temperature_c` holds with that, or with the most that is allowed. `bath_temperature_c` and
    `fan_temperature_c` are the oil's in still air and under a fan alone. A cooler must carry off `cooler_w`, and
    fan and pump take `cooling_power_w`.
    """

    loss_w: float
    shed_by_bath_w: float
    shed_by_fan_w: float
    cooling: Literal["bath", "fan", "circulation"]
    oil_temperature_c: float
    bath_temperature_c: float
    fan_temperature_c: float
    ambient_temperature_c: float
    running_share: float
    area_m2: float
    cooler_w: float
    cooling_power_w: float


class FitFields(TypedDict):
    """The ISO 286 classes of a seat and of the bore round it, and the seat's lower and upper deviation.

    A bearing's bore is that in the housing. The classes are empty, and the deviations zero, where there is no fit.
    """

    shaft_fit: str
    bore_fit: str
    shaft_deviations_um: list[float]


class BearingFields(FitFields):
    """One bearing. It is `estimated` where no bearing of the catalog is large enough.

    The shoulder beside it is rated with a fillet of `fillet_mm`. Its loads act `load_offset_mm` from its middle,
    towards the other bearing. `position_mm` is that of its middle, from the shaft's start. Its
    `equivalent_load_n` is X Fr + Y Fa, with `radial_factor` and `axial_factor`; `static_load_n` is P0 at the peak.
    """

    name: str
    maker: str
    type: str
    bore_mm: float
    outside_mm: float
    width_mm: float
    fillet_mm: float
    load_offset_mm: float
    mass_kg: float
    estimated: bool
    position_mm: float
    takes_thrust: bool
    radial_load_n: float
    axial_load_n: float
    radial_factor: float
    axial_factor: float
    equivalent_load_n: float
    life_exponent: float
    static_load_n: float
    dynamic_rating_n: float
    static_rating_n: float
    dynamic_rating_needed_n: float
    static_rating_needed_n: float
    life_h: float
    life_needed_h: float


class JointFields(FitFields):
    """How a gear, or the user's hub on a free "end", is fixed to a shaft.

    `key_mm` holds a parallel key's width, height and length, and `keyway_depths_mm` its depths in shaft and hub; both
    hold zeros where there is no key. `position_mm` is that of the seat's middle, and the key's, from the shaft's
    start. `interference_um` holds, of a shrink fit in steel, the least that it needs, the most that leaves the
    hub elastic, and the most allowed; otherwise zeros. `root_diameter_mm` is that of external teeth round the seat,
    or zero. `safety_root` is what the tightest shrink fit allowed leaves of those teeth's root safety, or zero.
    """

    part: Literal["driver", "driven", "idler", "end"]
    stage: int | None
    type: Literal["cut on the shaft", "key", "shrink fit", "two keys", "spline"]
    diameter_mm: float
    length_mm: float
    pressure_mpa: float
    allowed_pressure_mpa: float
    key_mm: list[float]
    keyway_depths_mm: list[float]
    position_mm: float
    interference_um: list[float]
    root_diameter_mm: float
    safety_root: NotRequired[float]


class SectionFields(TypedDict):
    """One section of a shaft, rated by DIN 743. `notch` is "shoulder", "plain", or the type of a seat's joint.

    Stresses are nominal. `bending_stress_mpa` is the amplitude, and `mean_stress_mpa` the equivalent of the steady
    stresses. The factors and `endurance_limit_mpa` are those in bending. The last four keys are there if the
    torque reverses; `safety_fatigue` is then the lesser of those under the steady and the swinging torque.
    """

    notch: str
    position_mm: float
    diameter_mm: float
    fillet_mm: float
    bending_stress_mpa: float
    mean_stress_mpa: float
    notch_factor: float
    size_factor: float
    roughness_factor: float
    endurance_limit_mpa: float
    safety_fatigue: float
    peak_bending_stress_mpa: float
    peak_torsion_stress_mpa: float
    bending_yield_mpa: float
    torsion_yield_mpa: float
    safety_yield: float
    reversing_mean_stress_mpa: NotRequired[float]
    torsion_amplitude_mpa: NotRequired[float]
    torsion_notch_factor: NotRequired[float]
    torsion_endurance_limit_mpa: NotRequired[float]


class BendingFields(TypedDict):
    """The size of the bending moment and of the deflection at points along a shaft, under its running loads.

    Each is the worst of both senses of rotation and of any direction of an end load. Where the moment jumps, a
    position stands twice.
    """

    positions_mm: list[float]
    moments_nm: list[float]
    deflections_um: list[float]


class LoadFactorFields(TypedDict):
    """What a shaft's running loads are multiplied by; each includes the service factor, if that applies to it."""

    fatigue: float
    highest: float
    peak: float
    bearing_life: float


class ShaftFields(TypedDict):
    """One shaft, with its loads before the service factor. `diameter_mm` is its thinnest section under torque.

    `bearings` starts at the input's side, and `bearing` is the more heavily loaded of the two. The last four keys
    are those of a shaft with a free end: the loads put on it, and the radial loads that it is rated for and permits.
    """

    speed_rpm: float
    torque_nm: float
    bending_moment_nm: float
    diameter_mm: float
    material: str
    safety_fatigue: float
    safety_yield: float
    critical_speed_rpm: float
    thrust_n: float
    tensile_strength_mpa: float
    yield_strength_mpa: float
    load_factors: LoadFactorFields
    bearing: BearingFields
    bearings: list[BearingFields]
    joints: list[JointFields]
    sections: list[SectionFields]
    bending: BendingFields
    radial_load_n: NotRequired[float]
    rated_radial_load_n: NotRequired[float]
    axial_load_n: NotRequired[float]
    permitted_radial_load_n: NotRequired[float]


class HoleFields(TypedDict):
    """A round opening, with its centre in the middle of the wall and the direction of its axis."""

    centre_mm: list[float]
    direction: list[float]
    diameter_mm: float


class DrumPartFields(TypedDict):
    """A tube inside a drum, parallel to its axis.

    Its ends count from the drum's start. `offset_mm` leads from the drum's axis to its own: level, and up.
    """

    part: Literal["sun", "planet", "ring", "ring_web", "cheek", "post", "pin", "needle_cage"]
    offset_mm: list[float]
    start_mm: float
    end_mm: float
    diameter_mm: float
    bore_mm: float
    mass_kg: float
    material: str


class BodyFields(TypedDict):
    """A part as a tube between two points of its axis. docs/gearbox-fields.md lists the names in `part`.

    `stage` counts from 1, and `shaft` is an index into `shafts`; each is None where the body belongs to none.
    With `edges_mm`, two vectors, the body is a rectangular plate, and `diameter_mm` is that of a disc of its area.
    A "drum" stands for the inside of an epicyclic stage, which `parts` lists.
    """

    part: str
    stage: int | None
    shaft: int | None
    start_mm: list[float]
    end_mm: list[float]
    diameter_mm: float
    bore_mm: float
    mass_kg: float
    material: str
    pitch_diameter_mm: NotRequired[float]
    hand: NotRequired[str]
    engages: NotRequired[list[int]]
    edges_mm: NotRequired[list[list[float]]]
    holes: NotRequired[list[HoleFields]]
    parts: NotRequired[list[DrumPartFields]]


class GearboxFields(TypedDict):
    """The gearbox of a design. `envelope_mm` holds the three sides of its box; `shafts` starts at the input."""

    envelope_mm: list[float]
    arrangement: str
    housing: HousingFields
    masses_kg: MassFields
    heat: HeatFields
    shafts: list[ShaftFields]
    bodies: list[BodyFields]
