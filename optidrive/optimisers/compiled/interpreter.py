"""Runs the steps of a traced formula on blocks of items. Each step is one short loop, which the compiler vectorises."""

import math

import numpy as np
from numba import float32, int32, uint64

from optidrive.optimisers.compiled.jit import inlined, kernel
from optidrive.traced import Operation

BLOCK = 256  # items; the registers of a long formula then fit the processor's second cache
_BLOCK = np.uint64(BLOCK)
(
    CONSTANT, INPUT, SHAPE, SIZE, ABS, SQRT, EXP, LOG, FLOOR, LOG1P, EXPM1, SIN, COS, ARCTAN, ARCSIN, ARCCOS, TANH,
    ADD_CONSTANT, TIMES_CONSTANT, AT_MOST, AT_LEAST, COUNT_BELOW, LOOK_UP,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, MINIMUM, MAXIMUM, FMAX, LESS, LESS_EQUAL, WHERE,
) = (number for name, number in vars(Operation).items() if name.isupper())  # fmt: skip
_ZERO, _HALF, _ONE, _TWO, _INF, _NAN = np.array([0, 0.5, 1, 2, np.inf, np.nan], np.float32)
_LN2_HIGH, _LN2_LOW, _LOG2_E = np.array([355 / 512, math.log(2) - 355 / 512, 1 / math.log(2)], np.float32)
_EXP_SERIES = tuple(np.float32(1 / math.factorial(n)) for n in range(8))
_ATANH_SERIES = tuple(np.float32(2 / n) for n in (1, 3, 5, 7, 9))
_ROOT_HALF = int(np.float32(math.sqrt(0.5)).view(np.int32))


@inlined
def _exp(x: float) -> float:
    """To 2 units in the last place. The C library's is not vectorised. e^x = 2^n e^r, with |r| at most ln(2) / 2."""
    held = x if x > float32(-110) else float32(-110)
    held = held if held < float32(90) else float32(90)
    n = np.floor(held * _LOG2_E + _HALF)
    r, c = held - n * _LN2_HIGH - n * _LN2_LOW, _EXP_SERIES
    series = c[0] + r * (c[1] + r * (c[2] + r * (c[3] + r * (c[4] + r * (c[5] + r * (c[6] + r * c[7]))))))
    half = int32(n) >> 1  # two factors reach the ends of the range, where one would overflow
    first, second = np.int32((half + 127) << 23), np.int32((int32(n) - half + 127) << 23)
    return series * first.view(np.float32) * second.view(np.float32) if x == x else x


@inlined
def _log(x: float) -> float:
    """To 3 units in the last place. x = 2^n m, with m about 1, and ln(m) = 2 artanh((m - 1) / (m + 1))."""
    tiny = x < float32(2.0**-120)
    bits = np.float32(x * float32(2.0**30) if tiny else x).view(np.int32)
    power = int32(bits - _ROOT_HALF) >> 23
    m = np.int32(bits - (power << 23)).view(np.float32)
    n = float32(int32(power)) - (float32(30) if tiny else _ZERO)
    s, c = (m - _ONE) / (m + _ONE), _ATANH_SERIES
    t = s * s
    found = n * _LN2_HIGH + (s * (c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * c[4])))) + n * _LN2_LOW)
    found = found if x < _INF else x
    return found if x > _ZERO else (-_INF if x == _ZERO else _NAN)


@inlined
def _above(x: float, knot: float) -> float:
    return _ZERO if x <= knot else _ONE


@inlined
def _of_library(operation: int, x: float) -> float:
    if operation == LOG1P:
        return math.log1p(x)
    if operation == EXPM1:
        return math.expm1(x)
    if operation == SIN:
        return math.sin(x)
    if operation == COS:
        return math.cos(x)
    if operation == ARCTAN:
        return math.atan(x)
    if operation == ARCSIN:
        return math.asin(x)
    return math.acos(x) if operation == ARCCOS else math.tanh(x)


@kernel("i8(i4[:, ::1], f4[::1], i4[::1], i4[:, ::1], f4[::1], i4[::1], i4[:, ::1])")
def schedule(
    steps: np.ndarray,
    constants: np.ndarray,
    results: np.ndarray,
    code: np.ndarray,
    code_constants: np.ndarray,
    result_registers: np.ndarray,
    scratch: np.ndarray,
) -> int:
    """Write the `steps` that the `results` need into `code`, and return how many they are.

    A line of code is a step with registers for its operands, then the register for its result. A register is
    used again once its value is no longer needed. `scratch` is three rows of zeros, as long as `steps`.
    """
    last_use, register, free = scratch[0], scratch[1], scratch[2]
    for step in results:
        last_use[step] = len(steps)
    for step in range(len(steps) - 1, -1, -1):
        operation = steps[step, 0]
        if last_use[step]:
            for place in range(1, 1 + (operation >= ABS) + (operation >= ADD) + (operation == WHERE)):
                last_use[steps[step, place]] = max(last_use[steps[step, place]], step)
    lines = registers = spare = 0
    for step in range(len(steps)):
        if not last_use[step]:
            continue
        operation = steps[step, 0]
        if spare:  # never an operand's register, which would keep the loop from being vectorised
            spare -= 1
            register[step] = free[spare]
        else:
            register[step] = registers
            registers += 1
        for place in range(4):
            code[lines, place] = steps[step, place]
        code[lines, 4], code_constants[lines] = register[step], constants[step]
        for place in range(1, 1 + (operation >= ABS) + (operation >= ADD) + (operation == WHERE)):
            operand = steps[step, place]
            code[lines, place] = register[operand]
            if last_use[operand] == step:
                last_use[operand], free[spare] = -1, register[operand]
                spare += 1
        lines += 1
    for result in range(len(results)):
        result_registers[result] = register[results[result]]
    return lines


@kernel(
    "void(i4[:, ::1], f4[::1], i4[::1], f4[::1], f4[::1], i4[::1], i8, f4[::1], i4[::1], i8, f4[:, ::1], i4[::1], "
    "f4[::1], i8[:, ::1], f4[:, ::1])"
)
def run(
    code: np.ndarray,
    constants: np.ndarray,
    result_registers: np.ndarray,
    tables: np.ndarray,
    shapes: np.ndarray,
    shape: np.ndarray,
    greatest_shape: int,
    sizes: np.ndarray,
    size: np.ndarray,
    greatest_size: int,
    inputs: np.ndarray,
    items: np.ndarray,
    r: np.ndarray,
    scratch: np.ndarray,
    results: np.ndarray,
) -> None:
    """Fill `results` [result, item] for some `items`, which index `shape`, `size` and the columns of `inputs`.

    `shape` and `size` say where an item's row starts in `shapes` and `sizes`, as in `program.Rows`. `r` has a block
    for each register, and `scratch` three blocks.
    """
    for first in range(0, len(items), BLOCK):
        count = min(BLOCK, len(items) - first)
        for j in range(BLOCK):
            item = items[first + min(j, count - 1)]
            scratch[0, j], scratch[1, j], scratch[2, j] = item, shape[item], size[item]
        for line in range(len(code)):
            operation, k = code[line, 0], constants[line]
            a, b = uint64(code[line, 1]) * _BLOCK, uint64(code[line, 2]) * _BLOCK
            to = uint64(code[line, 4]) * _BLOCK
            if operation == MULTIPLY:
                for i in range(_BLOCK):
                    r[to + i] = r[a + i] * r[b + i]
            elif operation == TIMES_CONSTANT:
                for i in range(_BLOCK):
                    r[to + i] = r[a + i] * k
            elif operation == ADD:
                for i in range(_BLOCK):
                    r[to + i] = r[a + i] + r[b + i]
            elif operation == ADD_CONSTANT:
                for i in range(_BLOCK):
                    r[to + i] = r[a + i] + k
            elif operation == SUBTRACT:
                for i in range(_BLOCK):
                    r[to + i] = r[a + i] - r[b + i]
            elif operation == DIVIDE:
                for i in range(_BLOCK):
                    r[to + i] = r[a + i] / r[b + i]
            elif operation == MINIMUM:  # like NumPy's, these four hand on a NaN
                for i in range(_BLOCK):
                    x, y = r[a + i], r[b + i]
                    r[to + i] = x if (x < y) | (x != x) else y
            elif operation == MAXIMUM:
                for i in range(_BLOCK):
                    x, y = r[a + i], r[b + i]
                    r[to + i] = x if (x > y) | (x != x) else y
            elif operation == AT_MOST:
                for i in range(_BLOCK):
                    x = r[a + i]
                    r[to + i] = k if x > k else x
            elif operation == AT_LEAST:
                for i in range(_BLOCK):
                    x = r[a + i]
                    r[to + i] = k if x < k else x
            elif operation == FMAX:
                for i in range(_BLOCK):
                    x, y = r[a + i], r[b + i]
                    r[to + i] = x if (x > y) | (y != y) else y
            elif operation == LESS:
                for i in range(_BLOCK):
                    r[to + i] = _ONE if r[a + i] < r[b + i] else _ZERO
            elif operation == LESS_EQUAL:
                for i in range(_BLOCK):
                    r[to + i] = _ONE if r[a + i] <= r[b + i] else _ZERO
            elif operation == WHERE:
                c = uint64(code[line, 3]) * _BLOCK
                for i in range(_BLOCK):
                    x, y = r[b + i], r[c + i]
                    r[to + i] = x if r[a + i] != _ZERO else y
            elif operation == CONSTANT:
                for i in range(_BLOCK):
                    r[to + i] = k
            elif operation == ABS:
                for i in range(_BLOCK):
                    r[to + i] = abs(r[a + i])
            elif operation == SQRT:
                for i in range(_BLOCK):
                    r[to + i] = math.sqrt(r[a + i])
            elif operation == FLOOR:
                for i in range(_BLOCK):
                    r[to + i] = np.floor(r[a + i])
            elif operation == EXP:
                for i in range(_BLOCK):
                    r[to + i] = _exp(r[a + i])
            elif operation == LOG:
                for i in range(_BLOCK):
                    r[to + i] = _log(r[a + i])
            elif operation == SHAPE:
                column = uint64(code[line, 1] + code[line, 2] * greatest_shape)
                for i in range(uint64(count)):
                    r[to + i] = shapes[uint64(scratch[1, i]) + column]
            elif operation == SIZE:
                column = uint64(code[line, 1] + code[line, 2] * greatest_size)
                for i in range(uint64(count)):
                    r[to + i] = sizes[uint64(scratch[2, i]) + column]
            elif operation == INPUT:
                for i in range(uint64(count)):
                    r[to + i] = inputs[uint64(code[line, 1]), uint64(scratch[0, i])]
            elif operation == LOOK_UP:
                start, last = uint64(code[line, 2]), float32(code[line, 3] - 1)
                for i in range(uint64(count)):
                    x = r[a + i] if r[a + i] < last else last
                    r[to + i] = tables[start + uint64(int32(x if x > _ZERO else _ZERO))]
            elif operation == COUNT_BELOW:  # a NaN sorts last
                knots = tables[code[line, 2] : code[line, 2] + code[line, 3]]
                for i in range(_BLOCK):
                    r[to + i] = _ZERO
                for knot in range(0, len(knots) - 3, 4):  # four at a time spare loads and stores
                    k, k1, k2, k3 = knots[knot], knots[knot + 1], knots[knot + 2], knots[knot + 3]
                    for i in range(_BLOCK):
                        x = r[a + i]
                        r[to + i] += (_above(x, k) + _above(x, k1)) + (_above(x, k2) + _above(x, k3))
                for knot in range(len(knots) // 4 * 4, len(knots)):
                    k = knots[knot]
                    for i in range(_BLOCK):
                        r[to + i] += _above(r[a + i], k)
            else:
                for i in range(uint64(count)):
                    r[to + i] = _of_library(operation, r[a + i])
        for result in range(len(result_registers)):
            a = uint64(result_registers[result]) * _BLOCK
            for i in range(uint64(count)):
                results[uint64(result), uint64(first) + i] = r[a + i]
