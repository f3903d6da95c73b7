"""An option set that stands in for another, so that a rule can be added to any kind."""

import copy
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np

from optidrive.interval import Real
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
from optidrive.stages.checks import Check
from optidrive.stages.option_table import Columns
from optidrive.stages.outline_gear import OutlineGear
from optidrive.stages.planet_layout import PlanetLayout, PlanetSeat


class OptionSetProxy(OptionSet):
    """Forwards every method and attribute to the set `inner`; a subclass overrides what it changes."""

    shapes: Any  # the table of `inner`, unless a subclass sets another, which may be a JoinedTable

    def __init__(self, inner: OptionSet) -> None:
        self.inner = inner
        # These have defaults on the class, which would hide those of `inner` from __getattr__.
        self.rates_spectrum, self.pinion_drives = inner.rates_spectrum, inner.pinion_drives
        self.rates_noise = inner.rates_noise

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "inner":
            raise AttributeError(name)
        return getattr(self.inner, name)

    def with_shapes(self, which: Any) -> Self:
        narrowed = copy.copy(self)
        narrowed.inner = self.inner.with_shapes(which)
        return narrowed

    def with_sizes(self, which: Any) -> Self:
        narrowed = copy.copy(self)
        narrowed.inner = self.inner.with_sizes(which)
        return narrowed

    def geometry_checks(self, shapes: Columns) -> Iterable[Check]:
        return self.inner.geometry_checks(shapes)

    def size(self, options: Columns) -> Size:
        return self.inner.size(options)

    def inertia(self, options: Columns) -> Real:
        return self.inner.inertia(options)

    def sound_power(self, options: Columns, load: Load) -> Real:
        return self.inner.sound_power(options, load)

    def losses(self, options: Columns, load: Load) -> Losses:
        return self.inner.losses(options, load)

    def search_filters(self, options: Columns) -> Iterable[Check]:
        return self.inner.search_filters(options)

    def prefilters(self, options: Columns, load: Load) -> Iterable[Check]:
        return self.inner.prefilters(options, load)

    def checks(self, options: Columns, load: Load) -> Iterable[Check]:
        return self.inner.checks(options, load)

    def peak_checks(self, options: Columns, load: Load) -> Iterable[Check]:
        return self.inner.peak_checks(options, load)

    def input_checks(self, options: Columns, load: Load) -> Iterable[Check]:
        return self.inner.input_checks(options, load)

    def shaft_interfaces(self, options: Columns, load: Load) -> tuple[ShaftInterface, ShaftInterface]:
        return self.inner.shaft_interfaces(options, load)

    def idler(self, options: Columns, load: Load) -> Idler | None:
        return self.inner.idler(options, load)

    def tooth_roots(self, end: int) -> ToothRoots | None:
        return self.inner.tooth_roots(end)

    def lubrication(self) -> Lubrication:
        return self.inner.lubrication()

    def planet_seats(self, options: Columns, load: Load) -> PlanetSeat | None:
        return self.inner.planet_seats(options, load)

    def planet_layout(self, options: Columns) -> PlanetLayout | None:
        return self.inner.planet_layout(options)

    def price(self, options: Columns) -> Real | None:
        return self.inner.price(options)

    def stands_at(self, place: tuple[int, int]) -> bool:
        return self.inner.stands_at(place)

    def wheels(self, option: Columns) -> Sequence[OutlineGear]:
        return self.inner.wheels(option)

    def shape_axes(self) -> Sequence[np.ndarray]:
        return self.inner.shape_axes()

    def size_axes(self) -> Sequence[np.ndarray]:
        return self.inner.size_axes()

    def definition(self, options: Columns) -> dict[str, Any]:
        return self.inner.definition(options)

    def details(self, options: Columns, load: Load) -> dict[str, Any]:
        return self.inner.details(options, load)

    def safety_check_ids(self, checks: Sequence[Check]) -> dict[str, Any]:
        return self.inner.safety_check_ids(checks)

    def label(self, details: dict[str, Any]) -> str:
        return self.inner.label(details)

    def notes(self) -> list[str]:
        return self.inner.notes()

    def reversal_warning(self, load: Load) -> str | None:
        return self.inner.reversal_warning(load)

    def standalone_notes(self) -> list[str]:
        return self.inner.standalone_notes()

    def pick(self, shape: Any, size: Any) -> Columns:
        return self.inner.pick(shape, size)
