"""Options made of stock parts, and the rule that a train uses no more of them than there are."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from optidrive.catalog.stock import ANY_QUANTITY
from optidrive.deadline import check_deadline
from optidrive.drivetrain.problem import SET, SHAPE
from optidrive.drivetrain.train_rating import TrainRating
from optidrive.interval import Real
from optidrive.stages.base import Idler, Load, OptionSet, ShaftInterface
from optidrive.stages.bill_of_materials import INPUT, OUTPUT, PLANET, BillOfMaterials
from optidrive.stages.checks import Category, Check, at_least, at_most
from optidrive.stages.option_table import Columns, length, per_option, table
from optidrive.stages.planet_layout import PlanetSeat
from optidrive.stages.proxy import OptionSetProxy
from optidrive.stages.registry import bom_template
from optidrive.stock.inventory import ANY_BORE, Stock

_BILLS_AT_ONCE = 2000


def _columns(stock: Stock, bill: BillOfMaterials, choice: Sequence[int]) -> dict[str, float]:
    parts = list(zip(bill.lines, choice, strict=True))
    columns = {"stock_price": sum(line.quantity * stock.prices[row] for line, row in parts)}
    for seat in (INPUT, OUTPUT, PLANET):
        seated = [row for line, row in parts if line.seat == seat]
        columns[f"stock_bore_{seat}"] = min((stock.bores[row] for row in seated), default=ANY_BORE)
        columns[f"stock_width_{seat}"] = max((stock.widths[row] for row in seated), default=0)
    for i, (line, row) in enumerate(parts):
        columns |= {f"stock_row_{i}": row, f"stock_count_{i}": line.quantity}
    return columns


def _bills(options: OptionSet) -> Iterator[BillOfMaterials]:
    """The bill of materials of each shape of a set with one size, whose kind can be stocked."""
    template = bom_template(options.kind)
    assert template is not None
    for start in range(0, length(options.shapes), _BILLS_AT_ONCE):
        check_deadline()
        shapes = np.arange(start, min(start + _BILLS_AT_ONCE, length(options.shapes)))
        for keys in per_option(options.definition(options.pick(shapes, 0 * shapes)), len(shapes)):
            yield template.bill(options, keys)


def _bought(body: ShaftInterface, options: Columns, seat: int) -> ShaftInterface:
    """A body with the bore and the width of the stock part on this seat."""
    bore, width = (getattr(options, f"stock_{name}_{seat}") for name in ("bore", "width"))
    wider = 1.0 if body.form == "pulley" else np.maximum(width / body.width, 1)
    return body._replace(
        width=np.maximum(body.width, width),
        mass=body.mass * wider,  # as if its boss were as thick as the gear
        rim_share=None,
        largest_bore=np.where(bore < ANY_BORE, np.minimum(bore, body.root), body.largest_bore),
        steel=None,
    )


class Stocked(OptionSetProxy):
    """Options of one size, with a shape for each choice of stock parts.

    `parts` is the number of lines in their bill of materials. The columns `stock_row_i` and `stock_count_i`
    say which row of the stock fills line i, and how many of it.
    """

    def __init__(self, inner: OptionSet, stock: Stock, parts: int) -> None:
        super().__init__(inner)
        self.stock, self.slots = stock, range(parts)

    def price(self, options: Columns) -> Real | None:
        return options.stock_price if self.stock.priced else None

    def shaft_interfaces(self, options: Columns, load: Load) -> tuple[ShaftInterface, ShaftInterface]:
        first, second = self.inner.shaft_interfaces(options, load)
        return _bought(first, options, INPUT), _bought(second, options, OUTPUT)

    def idler(self, options: Columns, load: Load) -> Idler | None:
        idler = self.inner.idler(options, load)
        return idler and idler._replace(body=_bought(idler.body, options, PLANET))

    def planet_seats(self, options: Columns, load: Load) -> PlanetSeat | None:
        seat = self.inner.planet_seats(options, load)
        return seat and seat._replace(bore=np.minimum(seat.bore, getattr(options, f"stock_bore_{PLANET}")))

    def details(self, options: Columns, load: Load) -> dict[str, Any]:
        parts = [
            {
                "name": self.stock.names[getattr(options, f"stock_row_{i}").astype(int)],
                "quantity": getattr(options, f"stock_count_{i}").astype(int),
            }
            for i in self.slots
        ]
        return self.inner.details(options, load) | {"parts": parts}

    def notes(self) -> list[str]:
        return [
            *self.inner.notes(),
            "Stock parts are taken to be as accurate and as strong as the study's settings say. A wheel's mass "
            "and volume count only the width in use, and no hub.",
        ]


class OutOfStock(OptionSetProxy):
    """The one option of a design, which the stock cannot make."""

    def __init__(self, inner: OptionSet, stock: Stock, bill: BillOfMaterials) -> None:
        super().__init__(inner)
        absent = [line for line in dict.fromkeys(bill.lines) if not stock.fitting(line)]
        self.missing = [
            at_least(
                f"stock_of_part_{number}",
                0,
                line.quantity,
                category=Category.LIMIT,
                name=f"stock of ({line})",
            )
            for number, line in enumerate(absent, 1)
        ] or [
            at_least(
                "stock_of_mating_gears",
                0,
                1,
                category=Category.LIMIT,
                name="stock of gears that mesh, by hand and by the width of the narrower",
            )
        ]

    def geometry_checks(self, shapes: Columns) -> Iterator[Check]:
        yield from self.inner.geometry_checks(shapes)
        yield from self.missing


def _stocked(
    options: OptionSet, stock: Stock, made: Sequence[tuple[int, BillOfMaterials, Sequence[int]]]
) -> Stocked:
    chosen, rows = options.with_shapes([shape for shape, _, _ in made]), []
    for _, bill, choice in made:
        check_deadline()
        rows.append(_columns(stock, bill, choice))
    chosen.shapes = chosen.shapes | table({name: [row[name] for row in rows] for name in rows[0]})
    return Stocked(chosen, stock, len(made[0][2]))


def from_stock(options: OptionSet, stock: Stock) -> Iterator[OptionSet]:
    """The options of a set that the stock can make."""
    for size in range(length(options.sizes)):
        single = options.with_sizes([size])
        made = [
            (shape, bill, choice)
            for shape, bill in enumerate(_bills(single))
            for choice in stock.choices(bill)
            if stock.suffices(bill, choice)
        ]
        if made:
            yield _stocked(single, stock, made)


def as_stocked(option: OptionSet, stock: Stock) -> OptionSet:
    """A design's stage with a shape for each choice of parts, whatever their quantities.

    If no parts fit, the stage is returned with a failing check that names those that are missing.
    """
    (bill,) = _bills(option)
    made = [(0, bill, choice) for choice in stock.choices(bill)]
    return _stocked(option, stock, made) if made else OutOfStock(option, stock, bill)


def rows_in(sets: Sequence[OptionSet]) -> set[int]:
    """The rows of the stock that some option uses."""
    columns = (s.shapes[name] for s in sets for name in s.shapes if name.startswith("stock_row_"))
    return {row for column in columns for row in np.flatnonzero(np.bincount(column.astype(int))).tolist()}


class Quantities:
    """The rule that a train uses no more of a part than is in stock.

    Called with rated trains, it gives a check for each part if `itemised`, and else one for them all.
    """

    def __init__(self, stock: Stock, sets: Sequence[OptionSet], itemised: bool = False) -> None:
        self.stock, self.sets, self.itemised = stock, sets, itemised
        self.quantities = stock.quantities

    def can_bind(self, stages: int) -> bool:
        """Whether some train of so many stages, each of which the stock can make, may want too much."""
        for options in self.sets if stages > 1 else ():
            slots = [
                (options.shapes[f"stock_row_{i}"].astype(int), options.shapes[f"stock_count_{i}"])
                for i in getattr(options, "slots", ())
            ]
            for rows, _ in slots:
                used = sum((others == rows) * counts for others, counts in slots)
                if np.any(used * stages > self.quantities[rows]):
                    return True
        return False

    def _used(self, trains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """[train, slot]: the row in each slot of each stage, and how many of that row the train uses."""
        slots = max(len(getattr(options, "slots", ())) for options in self.sets)
        rows, counts = np.zeros((2, *trains.shape[:2], slots), int)
        for index in np.unique(trains[..., SET]):
            these, shapes = trains[..., SET] == index, self.sets[index].shapes
            for i in getattr(self.sets[index], "slots", ()):
                rows[these, i] = shapes[f"stock_row_{i}"][trains[these, SHAPE]]
                counts[these, i] = shapes[f"stock_count_{i}"][trains[these, SHAPE]]
        rows, counts = rows.reshape(len(trains), -1), counts.reshape(len(trains), -1)
        used = ((rows[:, :, None] == rows[:, None]) * counts[:, None]).sum(axis=2)
        return rows, np.where(counts > 0, used, 0)

    def __call__(self, rating: TrainRating) -> Iterator[Check]:
        rows, used = self._used(rating.trains)
        if not self.itemised:
            excess = (used - self.quantities[rows]).max(axis=1, initial=0)
            yield at_most("parts_beyond_the_stock", excess, 0, category=Category.LIMIT, scale=1)
            return
        for row in sorted(rows_in(self.sets)):
            part, count = self.stock.rows[row], np.where(rows == row, used, 0).max(axis=1)
            if part.quantity < ANY_QUANTITY:
                yield at_most(
                    f"use_of_stock_row_{row + 1}",
                    count,
                    part.quantity,
                    category=Category.LIMIT,
                    name=f"use of stock part {part.name}",
                    scale=part.quantity or 1,
                )
