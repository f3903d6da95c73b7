"""Tables of options: named columns of equal length, with one row for each option, shape or size."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from optidrive.inputs.limits import check_combinations
from optidrive.interval import Real

Table: TypeAlias = dict[str, np.ndarray]


class Columns:
    """A lazy view of some options: each column is an attribute, fetched when it is first read.

    A column is an array with one entry an option, or an interval that encloses each group of options.
    """

    def __init__(self, fetch: Callable[[str], Real]) -> None:
        self._fetch = fetch

    def __getattr__(self, name: str) -> Real:
        if name.startswith("_"):
            raise AttributeError(name)
        column = self._fetch(name)
        setattr(self, name, column)
        return column

    @classmethod
    def of(cls, table: Mapping[str, Real]) -> "Columns":
        """A view of every row of a table."""
        return cls(table.__getitem__)

    def under(self, prefix: str) -> "Columns":
        """A view of the columns whose names start with `prefix`, under their names without it."""
        return Columns(lambda name: getattr(self, prefix + name))


def table(columns: Mapping[str, Any]) -> Table:
    """Columns of one length, from arrays and single numbers."""
    arrays = np.broadcast_arrays(*(np.atleast_1d(np.asarray(column, float)) for column in columns.values()))
    return dict(zip(columns, arrays, strict=True))


def grid(**values: Any) -> Table:
    """Every combination of the distinct values given for each column."""
    distinct = [np.unique(np.asarray(column, float)) for column in values.values()]
    check_combinations(math.prod(map(len, distinct)), values)
    axes = np.meshgrid(*distinct, indexing="ij")
    return {name: axis.ravel() for name, axis in zip(values, axes, strict=True)}


def cross(first: Table, second: Table) -> Table:
    """Every row of one table beside every row of another."""
    check_combinations(length(first) * length(second), [*first, *second])
    repeated = {name: np.repeat(column, length(second)) for name, column in first.items()}
    return repeated | {name: np.tile(column, length(first)) for name, column in second.items()}


def rows(columns: Table, which: Any) -> Table:
    """The rows picked by a mask or by indices."""
    return {name: column[which] for name, column in columns.items()}


def length(columns: Table) -> int:
    """The number of rows."""
    return len(next(iter(columns.values())))


def prefixed(prefix: str, columns: Mapping[str, Real]) -> dict[str, Real]:
    """The columns renamed so that `Columns.under(prefix)` finds them."""
    return {prefix + name: column for name, column in columns.items()}


def per_option(value: Any, count: int) -> list[Any]:
    """Splits arrays, nested in lists and dicts, into one plain Python value for each of `count` options.

    A single number or text is repeated, and a number that is not finite becomes None.
    """
    if isinstance(value, dict):
        columns = [per_option(item, count) for item in value.values()]
        return [dict(zip(value, row, strict=True)) for row in zip(*columns, strict=True)] or [{}] * count
    if isinstance(value, list | tuple):
        return [list(row) for row in zip(*(per_option(item, count) for item in value), strict=True)] or [
            []
        ] * count
    if value is None or type(value) in (str, int, bool):
        return [value] * count
    array = value if type(value) is np.ndarray and value.shape == (count,) else np.broadcast_to(value, count)
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        array = np.where(np.isfinite(array), array.astype(object), np.array(None))
    return list(array.tolist())
