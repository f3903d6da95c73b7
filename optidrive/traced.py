"""Stand-ins for arrays that record the NumPy operations done on them, so that a compiled kernel can repeat them.

A formula is traced by calling it once with `Traced` values, or with intervals whose ends are such values. Truth
values are 0 and 1, and indices are whole numbers, all in single precision.
"""

from __future__ import annotations

import math
import threading
from array import array
from collections.abc import Callable
from typing import Any

import numpy as np

MAX_INDEX = 1 << 24  # single precision holds every whole number up to here
_SMALL_TABLE = 4096  # entries; larger tables are told apart by their identity


class Operation:
    """Grouped by their operands: those before `ABS` have none, then come one, two from `ADD`, and three.

    They are plain integers, since an enumeration is slow to look up.
    """

    (
        CONSTANT, INPUT, SHAPE, SIZE,
        ABS, SQRT, EXP, LOG, FLOOR, LOG1P, EXPM1, SIN, COS, ARCTAN, ARCSIN, ARCCOS, TANH,
        ADD_CONSTANT, TIMES_CONSTANT, AT_MOST, AT_LEAST, COUNT_BELOW, LOOK_UP,
        ADD, SUBTRACT, MULTIPLY, DIVIDE, MINIMUM, MAXIMUM, FMAX, LESS, LESS_EQUAL,
        WHERE,
    ) = range(33)  # fmt: skip


Op = Operation


class Tables:
    """The tables that some traces look values up in, end to end in one array of `values`."""

    def __init__(self) -> None:
        self.values, self._used = np.zeros(1, np.float32), 1
        self._known: dict[object, tuple[int, bool, np.ndarray]] = {}
        self._lock = threading.Lock()

    def start_of(self, table: np.ndarray) -> tuple[int, bool]:
        """Where a table starts, and whether it has no negative entry."""
        key = id(table) if table.size > _SMALL_TABLE else table.astype(np.float32).tobytes()
        with self._lock:
            if key not in self._known:
                start, self._used = self._used, self._used + table.size
                if self._used > len(self.values):  # with room to spare, as copying is dear
                    self.values = np.append(self.values[:start], np.empty(start + 2 * table.size, np.float32))
                self.values[start : self._used] = table.ravel()
                self._known[key] = start, bool((table >= 0).all()), table
        return self._known[key][:2]


class Trace:
    """A list of steps, each recorded once however often it is asked for.

    `steps` has four integers for each: the operation, then the earlier steps that are its operands, then any
    arguments of its own. `constants` has a number for each.
    """

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.steps, self.constants = array("i"), array("f")
        self._recorded: dict[tuple[int, int, int, int, float], Traced] = {}

    def record(
        self, operation: int, non_negative: bool, a: int = 0, b: int = 0, c: int = 0, constant: float = 0.0
    ) -> Traced:
        key = operation, a, b, c, constant
        value = self._recorded.get(key)
        if value is None:
            value = self._recorded[key] = Traced(self, len(self.constants), non_negative)
            self.steps.extend(key[:4])
            self.constants.append(constant)
        return value

    def forget(self) -> None:
        """Free what finds a step that is asked for again, which takes ten times the memory of the steps."""
        self._recorded.clear()

    def traced(self, value: Any) -> Traced:
        """The value itself, or a step that gives this number."""
        if type(value) is Traced:
            return value
        number = _number(value)
        constant = self.record(Op.CONSTANT, number >= 0, constant=number)
        constant.constant = number
        return constant


def _number(value: Any) -> float:
    return float(value.item() if isinstance(value, np.ndarray) else value)


_PLAIN = (float, int, np.generic, np.ndarray)


def _operator(rule: Callable[..., Traced], reflected: bool = False) -> Callable[[Traced, Any], Traced]:
    def method(self: Traced, other: Any) -> Traced:
        if type(other) is not Traced:
            if not isinstance(other, _PLAIN):
                return NotImplemented
            other = self.trace.traced(other)
        return rule(other, self) if reflected else rule(self, other)

    return method


def _unary(operation: int, function: Any, non_negative: bool | None) -> Callable[[Traced], Traced]:
    """With `non_negative` None, the result has the sign of the operand."""

    def rule(x: Traced) -> Traced:
        if x.constant is not None:
            return x.trace.traced(function(x.constant))
        return x.trace.record(operation, x.non_negative if non_negative is None else non_negative, x.step)

    return rule


def _commuting(
    operation: int, with_constant: int, function: Any, neutral: float, either: bool = False
) -> Callable[[Traced, Traced], Traced]:
    """The result is never negative if both operands are so, or if `either` is."""

    def rule(x: Traced, y: Traced) -> Traced:
        if x.constant is not None or (y.constant is None and y.step < x.step):
            x, y = y, x
        sign = (x.non_negative or y.non_negative) if either else (x.non_negative and y.non_negative)
        if y.constant is None:
            return x.trace.record(operation, sign, x.step, y.step)
        if x.constant is not None:
            return x.trace.traced(function(x.constant, y.constant))
        return (
            x if y.constant == neutral else x.trace.record(with_constant, sign, x.step, constant=y.constant)
        )

    return rule


_add = _commuting(Op.ADD, Op.ADD_CONSTANT, np.add, 0)
_multiply = _commuting(Op.MULTIPLY, Op.TIMES_CONSTANT, np.multiply, 1)
_minimum = _commuting(Op.MINIMUM, Op.AT_MOST, np.minimum, math.inf)
_maximum = _commuting(Op.MAXIMUM, Op.AT_LEAST, np.maximum, -math.inf, either=True)
_exp, _log = _unary(Op.EXP, np.exp, True), _unary(Op.LOG, np.log, False)
_sqrt, _floor = _unary(Op.SQRT, np.sqrt, True), _unary(Op.FLOOR, np.floor, None)
_absolute = _unary(Op.ABS, np.abs, True)


def _binary(
    operation: int, function: Any, sign: Callable[[bool, bool], bool]
) -> Callable[[Traced, Traced], Traced]:
    def rule(x: Traced, y: Traced) -> Traced:
        if x.constant is not None and y.constant is not None:
            return x.trace.traced(function(x.constant, y.constant))
        return x.trace.record(operation, sign(x.non_negative, y.non_negative), x.step, y.step)

    return rule


_difference = _binary(Op.SUBTRACT, np.subtract, lambda x, y: False)
_divide = _binary(Op.DIVIDE, np.divide, lambda x, y: x and y)
_fmax = _binary(Op.FMAX, np.fmax, lambda x, y: x or y)
_less = _binary(Op.LESS, np.less, lambda x, y: True)
_less_equal = _binary(Op.LESS_EQUAL, np.less_equal, lambda x, y: True)


def _subtract(x: Traced, y: Traced) -> Traced:
    return _difference(x, y) if y.constant is None else x + -y.constant


def _square(x: Traced) -> Traced:
    square = x * x
    square.non_negative = True
    return square


def _power(x: Traced, y: Traced) -> Traced:
    """Unless the exponent is a small whole number, the base must not be negative."""
    if y.constant == 0.5:
        return _sqrt(x)
    if y.constant in (1, 2, 3, 4):
        return _square(x) if y.constant == 2 else x if y.constant == 1 else x * x ** (y.constant - 1)
    return _exp(_log(x) * y)


def _where(condition: Traced, a: Traced, b: Traced) -> Traced:
    if condition.constant is not None or a is b:
        return a if condition.constant else b
    return a.trace.record(Op.WHERE, a.non_negative and b.non_negative, condition.step, a.step, b.step)


def _clip(x: Any, least: Any, most: Any) -> Any:
    x = x if least is None else np.maximum(x, least)
    return x if most is None else np.minimum(x, most)


def _searchsorted(table: Any, x: Traced, side: str = "left") -> Traced:
    knots = np.asarray(table, np.float32)
    if side == "right":
        knots = np.nextafter(knots, np.float32(-np.inf))
    return x.trace.record(Op.COUNT_BELOW, True, x.step, x.trace.tables.start_of(knots)[0], len(knots))


def _interp(x: Traced, knots: Any, values: Any) -> Traced:
    knots, values = np.asarray(knots, float), np.asarray(values, float)
    held, piece = np.clip(x, knots[0], knots[-1]), np.searchsorted(knots[1:-1], x)
    share = (held - look_up(knots, piece)) / look_up(np.diff(knots), piece)
    return look_up(values, piece) * (1 - share) + look_up(values[1:], piece) * share


def look_up(table: np.ndarray, rows: Any) -> Any:
    """`table[rows]` of a list of numbers, for plain or traced `rows`. Those may be whole numbers of any type."""
    if type(rows) is not Traced:
        return table[np.asarray(rows, np.intp)]
    if len(table) > MAX_INDEX:
        raise OverflowError(f"a traced formula cannot look up a table of more than {MAX_INDEX} entries")
    start, non_negative = rows.trace.tables.start_of(table)
    return rows.trace.record(Op.LOOK_UP, non_negative, rows.step, start, len(table))


class Traced:
    """The result of one `step` of a `trace`. `non_negative` is true only if that holds for every input."""

    __slots__ = ("constant", "non_negative", "step", "trace")
    ndim = 1

    def __init__(self, trace: Trace, step: int, non_negative: bool) -> None:
        self.trace, self.step, self.non_negative = trace, step, non_negative
        self.constant: float | None = None

    __add__ = __radd__ = _operator(_add)
    __mul__ = __rmul__ = _operator(_multiply)
    __and__ = __rand__ = _operator(_multiply)
    __or__ = __ror__ = _operator(_maximum)
    __sub__, __rsub__ = _operator(_subtract), _operator(_subtract, True)
    __truediv__, __rtruediv__ = _operator(_divide), _operator(_divide, True)
    __pow__, __rpow__ = _operator(_power), _operator(_power, True)
    __lt__, __gt__ = _operator(_less), _operator(_less, True)
    __le__, __ge__ = _operator(_less_equal), _operator(_less_equal, True)

    def __neg__(self) -> Traced:
        return self * -1.0

    def __abs__(self) -> Traced:
        return _absolute(self)

    def __invert__(self) -> Traced:
        return self < 0.5

    def __eq__(self, other: object) -> Any:
        return (self <= other) & (self >= other)

    def __bool__(self) -> bool:
        raise TypeError("a traced value has no single truth; use np.where")

    def __array__(self, *args: Any, **kwargs: Any) -> np.ndarray:
        raise TypeError("a traced value is no array; index a table with look_up")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **kwargs: Any) -> Any:
        rule = _UFUNCS.get(ufunc)
        if rule is None or method != "__call__" or kwargs:
            return NotImplemented
        for value in inputs:
            if type(value) is not Traced:
                if not all(isinstance(own, (Traced, *_PLAIN)) for own in inputs):
                    return NotImplemented
                return rule(*map(self.trace.traced, inputs))
        return rule(*inputs)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if function not in _FUNCTIONS or not all(issubclass(own, Traced | np.ndarray) for own in types):
            return NotImplemented
        if function is np.where:
            args = map(self.trace.traced, args)
        return _FUNCTIONS[function](*args, **kwargs)


_UFUNCS: dict[Any, Callable[..., Traced]] = {
    np.add: _add,
    np.subtract: _subtract,
    np.multiply: _multiply,
    np.true_divide: _divide,
    np.power: _power,
    np.minimum: _minimum,
    np.maximum: _maximum,
    np.fmax: _fmax,
    np.fmin: lambda x, y: _where((y < x) | ~(x <= x), y, x),
    np.negative: Traced.__neg__,
    np.absolute: _absolute,
    np.square: _square,
    np.sqrt: _sqrt,
    np.cbrt: lambda x: _where(x < 0, -(abs(x) ** (1 / 3)), abs(x) ** (1 / 3)),
    np.exp: _exp,
    np.log: _log,
    np.log10: lambda x: _log(x) * (1 / math.log(10)),
    np.floor: _floor,
    np.ceil: lambda x: -_floor(-x),
    np.isnan: lambda x: ~(x <= x),
    np.less: _less,
    np.less_equal: _less_equal,
    np.greater: lambda x, y: y < x,
    np.greater_equal: lambda x, y: y <= x,
    np.bitwise_and: _multiply,
    np.bitwise_or: _maximum,
    np.log1p: _unary(Op.LOG1P, np.log1p, None),
    np.expm1: _unary(Op.EXPM1, np.expm1, None),
    np.sin: _unary(Op.SIN, np.sin, False),
    np.cos: _unary(Op.COS, np.cos, False),
    np.arctan: _unary(Op.ARCTAN, np.arctan, None),
    np.arcsin: _unary(Op.ARCSIN, np.arcsin, None),
    np.arccos: _unary(Op.ARCCOS, np.arccos, True),
    np.tanh: _unary(Op.TANH, np.tanh, None),
}

_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.where: _where,
    np.clip: _clip,
    np.searchsorted: _searchsorted,
    np.interp: _interp,
    np.ndim: lambda x: 1,
}
