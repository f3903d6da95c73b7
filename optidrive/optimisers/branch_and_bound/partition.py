"""Partitions of an option set into nested groups of like options, with the range of each column in each group."""

import math
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from optidrive.interval import Interval, interval
from optidrive.optimisers.arrays import spread
from optidrive.optimisers.compiled.groups import find_ranges
from optidrive.optimisers.compiled.lanes import LANES
from optidrive.optimisers.compiled.program import Rows
from optidrive.stages.base import OptionSet
from optidrive.stages.joined_table import JoinedTable
from optidrive.stages.option_table import Columns, length
from optidrive.traced import Operation, Trace

COARSEST_STEP = 0.64  # about a factor of two, on a logarithmic axis
SINGLE_LEVEL = 6  # from this level on, every group is one row
FINEST_LEVEL = 9
_ROWS_PER_KEPT_RANGE, _FEW_RANGES = 48, 4000
_ROWS_PER_STORED_RANGE = 6  # the ranges of smaller groups are found again whenever they are needed
_BLOCK = 2000  # rows
_MAX_PATH_BITS = 63  # a row's path through the tree is one signed integer


def step_at(level: int) -> float:
    """The width of a group in each coordinate, and of a bucket in ln(ratio)."""
    return COARSEST_STEP / 2**level


class Tree:
    """Some `rows` of a table in nested groups, by their coordinates on some `axes`.

    Each depth halves the groups along one axis; a level is one depth for each axis. The rows are kept in
    Z-order (Morton order), so that every group is a run of `rows`. `counts[depth]` is the number of groups.
    """

    def __init__(self, table: Mapping[str, np.ndarray], axes: Sequence[np.ndarray], rows: np.ndarray) -> None:
        finest = SINGLE_LEVEL - 1
        cells = [np.floor(axis[rows] / step_at(finest)).astype(np.int32) for axis in axes]
        keys = [np.zeros(len(rows), np.int64)]
        for cell in cells:
            coarse = (cell >> finest) - (cell.min() >> finest)
            keys[0] = keys[0] * (int(coarse.max()) + 1) + coarse
        bits = finest * len(cells)
        if bits > _MAX_PATH_BITS:
            raise OverflowError(f"{len(axes)} axes are too many; give at most {_MAX_PATH_BITS // finest}")
        path = np.zeros(len(rows), np.int64)
        for axis_number, cell in enumerate(reversed(cells)):  # interleaves the bits of the cells
            spaced = sum((np.arange(1 << finest) >> bit & 1) << bit * len(cells) for bit in range(finest))
            path |= np.take(spaced << axis_number, cell & ((1 << finest) - 1))
        del cells
        order = np.lexsort((path, keys[0]))
        differing = path[order][1:] ^ path[order][:-1]
        depth = bits + 1 - np.frexp(differing)[1]  # neighbours part at the highest bit that differs
        self._opens_at = np.append(0, np.where(np.diff(keys[0][order]) != 0, 0, depth)).astype(np.int8)
        self._axes, self._table = len(axes), table
        self.rows = rows[order].astype(np.int32)
        self.single_depth = bits + 1
        self.counts = np.cumsum(np.bincount(self._opens_at, minlength=self.single_depth + 1))
        self._starts: dict[int, np.ndarray] = {}
        self._first_parts: dict[tuple[int, int], np.ndarray] = {}
        self._columns: dict[tuple[int, str], Interval] = {}
        self._places = {name: place for place, name in enumerate(table)}
        self._width = LANES * math.ceil(len(table) / LANES)
        self._ranges: dict[int, tuple[np.ndarray, np.ndarray]] = {}
        self._lock = threading.Lock()

    def depth_at(self, level: int) -> int:
        """The depth at which the groups are `step_at(level)` wide on every axis."""
        return self.single_depth if level >= SINGLE_LEVEL else level * self._axes

    def starts(self, depth: int) -> np.ndarray:
        """Where each group starts in `rows`, and then their end."""
        count = int(self.counts[depth])
        if count not in self._starts:
            self._starts[count] = self._starts_at(depth)
        return self._starts[count]

    def _starts_at(self, depth: int) -> np.ndarray:
        return np.flatnonzero(np.append(self._opens_at <= depth, True)).astype(np.int32)

    def children(self, groups: np.ndarray, depth: int, deeper: int) -> tuple[np.ndarray, np.ndarray]:
        """The first of each group's parts at a greater depth, and their number."""
        key = int(self.counts[depth]), int(self.counts[deeper])
        if key[0] == key[1]:
            return groups, np.ones_like(groups)
        if key not in self._first_parts:
            self._first_parts[key] = np.searchsorted(self.starts(deeper), self.starts(depth)).astype(np.int32)
        firsts = self._first_parts[key]
        first = firsts.take(groups)
        return first, firsts.take(groups + 1) - first

    def row_of(self, groups: np.ndarray, depth: int) -> np.ndarray:
        """The table row of each group's first member."""
        return self.rows.take(self.starts(depth).take(groups))

    def column(self, name: str, groups: np.ndarray, depth: int) -> Interval:
        """The range of one column over each of some groups."""
        key = int(self.counts[depth]), name
        if key not in self._columns:
            values = self._table[name].astype(np.float32)[self.rows]
            self._columns[key] = _ranges(values, values, self.starts(depth)[:-1])
        return self._columns[key][groups]

    def traced(self, name: str, trace: Trace, source: int) -> Interval:
        """A column as a trace reads it from `ranges`."""
        least, most = self._extremes(name)
        if least == most:
            return interval(trace.traced(least))
        place = self._places[name]
        lo, hi = (trace.record(source, least >= 0, place, end) for end in (0, 1))
        return Interval(lo, hi)

    def _extremes(self, name: str) -> tuple[float, float]:
        return float(self._table[name].min()), float(self._table[name].max())

    def ranges(self, groups: np.ndarray, depth: int) -> Rows:
        """For each of some groups, a row with the least of every column and then the greatest."""
        count, width = int(self.counts[depth]), np.int32(2 * self._width)
        if count == len(self.rows):
            return Rows(self._members.reshape(-1), groups * np.int32(self._width))
        if count > _FEW_RANGES and len(self.rows) < _ROWS_PER_STORED_RANGE * count:
            rows = np.cumsum(groups != np.roll(groups, 1), dtype=np.int32)  # one for each run of like groups
            known, table = np.zeros(rows[-1] + 1, bool), np.empty((rows[-1] + 1, width), np.float32)
            find_ranges(self._members, self.starts(depth), groups, rows, known, table)
            return Rows(table.reshape(-1), rows * width, self._width)
        with self._lock:
            if count not in self._ranges:
                self._ranges[count] = np.zeros(count, bool), np.empty((count, width), np.float32)
            known, table = self._ranges[count]
            find_ranges(self._members, self.starts(depth), groups, groups, known, table)
        return Rows(table.reshape(-1), groups * width, self._width)

    @cached_property
    def _members(self) -> np.ndarray:
        """[row, column], filled in blocks that fit the processor's cache."""
        members, columns = (
            np.empty((len(self.rows), self._width), np.float32),
            np.zeros((self._width, _BLOCK), np.float32),
        )
        for start in range(0, len(self.rows), _BLOCK):
            rows = self.rows[start : start + _BLOCK].astype(np.intp)
            for name, place in self._places.items():
                columns[place, : len(rows)] = self._table[name][rows]
            members[start : start + _BLOCK] = columns[:, : len(rows)].T
        return members


class JoinedTree(Tree):
    """A tree over a table too long to copy. It stores the ranges of large groups, and finds others on demand."""

    def __init__(self, table: JoinedTable, axes: Sequence[np.ndarray], rows: np.ndarray) -> None:
        super().__init__(table, axes, rows)
        self._joined = table
        self._traced: tuple[str, ...] = ()
        most = max(len(rows) // _ROWS_PER_KEPT_RANGE, _FEW_RANGES)
        self._kept_depth = max(int(np.searchsorted(self.counts, most, "right")) - 1, 0)
        self._deep_starts = lru_cache(4)(self._starts_at)

    def starts(self, depth: int) -> np.ndarray:
        return super().starts(depth) if depth <= self._kept_depth else self._deep_starts(depth)

    def column(self, name: str, groups: np.ndarray, depth: int) -> Interval:
        distinct, where = np.unique(groups, return_inverse=True)
        return self._columns_of(distinct, depth)(name)[where]

    def children(self, groups: np.ndarray, depth: int, deeper: int) -> tuple[np.ndarray, np.ndarray]:
        starts, parts = self.starts(depth), self.starts(deeper)
        first, end = (np.searchsorted(parts, starts[own]).astype(np.int32) for own in (groups, groups + 1))
        return first, end - first

    def _extremes(self, name: str) -> tuple[float, float]:
        self._traced = tuple({*self._traced, name})
        coarsest = self._kept(name, 0)
        return float(coarsest.lo.min()), float(coarsest.hi.max())

    def ranges(self, groups: np.ndarray, depth: int) -> Rows:
        """Only the columns that are traced by now."""
        distinct, where = np.unique(groups, return_inverse=True)
        table, column = (
            np.empty((len(distinct), 2, self._width), np.float32),
            self._columns_of(distinct, depth),
        )
        for name in self._traced:
            own = column(name)
            table[:, 0, self._places[name]], table[:, 1, self._places[name]] = own.lo, own.hi
        return Rows(table.reshape(-1), (where * 2 * self._width).astype(np.int32), self._width)

    def _columns_of(self, groups: np.ndarray, depth: int) -> Callable[[str], Interval]:
        if depth <= self._kept_depth:
            return lambda name: self._kept(name, depth)[groups]
        starts = self.starts(depth)
        counts = starts[groups + 1] - starts[groups]
        rows, firsts = self.rows[spread(starts[groups], counts)[1]], np.cumsum(counts) - counts

        def column(name: str) -> Interval:
            values = self._joined.at(name, rows).astype(np.float32)
            return _ranges(values, values, firsts)

        return column

    def _kept(self, name: str, depth: int) -> Interval:
        key = int(self.counts[depth]), name
        if key not in self._columns:
            starts = self.starts(depth)[:-1]
            if key[0] == self.counts[self._kept_depth]:
                lo = hi = self._joined.at(name, self.rows).astype(np.float32)
            else:
                finest = self._kept(name, self._kept_depth)
                lo, hi, starts = finest.lo, finest.hi, np.searchsorted(self.starts(self._kept_depth), starts)
            self._columns[key] = _ranges(lo, hi, starts)
        return self._columns[key]


def _ranges(lo: np.ndarray, hi: np.ndarray, starts: np.ndarray) -> Interval:
    """The interval from the least `lo` to the greatest `hi` in each run that begins at one of `starts`."""
    if len(starts) < len(lo):
        lo, hi = np.minimum.reduceat(lo, starts), np.maximum.reduceat(hi, starts)
    return Interval(lo, lo if np.array_equal(lo, hi) else hi, bool(lo.min(initial=0) >= 0) or None)


_TREES: WeakKeyDictionary[OptionSet, tuple[Tree, Tree]] = WeakKeyDictionary()  # for a set's next search


class Partition:
    """A tree of shapes and a tree of sizes for the option set `problem.sets[index]`.

    The argument `shapes` picks the rows of the shape table to use; by default, all.
    """

    def __init__(self, index: int, options: OptionSet, shapes: np.ndarray | None = None) -> None:
        self.index, self.options = index, options
        self.log_ratios = np.log(options.shapes["ratio"])
        if shapes is None and options not in _TREES:
            _TREES[options] = self._trees(np.arange(length(options.shapes)))
        self.shapes, self.sizes = _TREES[options] if shapes is None else self._trees(shapes)

    def _trees(self, rows: np.ndarray) -> tuple[Tree, Tree]:
        options = self.options
        table: Mapping[str, np.ndarray] = options.shapes
        axes = [self.log_ratios, *options.shape_axes()]
        shapes = JoinedTree(table, axes, rows) if isinstance(table, JoinedTable) else Tree(table, axes, rows)
        return shapes, Tree(options.sizes, options.size_axes(), np.arange(length(options.sizes)))

    def traced_columns(self, trace: Trace) -> Columns:
        """The set's columns as intervals, which a program reads from the `ranges` of the two trees."""

        def column(name: str) -> Interval:
            if name in self.options.shapes:
                return self.shapes.traced(name, trace, Operation.SHAPE)
            return self.sizes.traced(name, trace, Operation.SIZE)

        return Columns(column)
