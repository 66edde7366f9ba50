"""Numbers of 32 digits for compiled kernels, each the unevaluated sum of two floats.

Problem: run a kernel that is written for floats with twice their digits.
Source: Dekker 1971, and Knuth's two-sum.
Bound: about 20 operations on floats for each one.

Python holds a double-double as a complex number, with the high part as the real one. Numba is told to read those
as a type of its own, on which the usual operators are the functions below. Importing this module imports Numba.
"""

import operator
from collections.abc import Callable
from functools import cache
from typing import Any

from numba import typeof, types
from numba.core.typeconv import Conversion
from numba.extending import (
    lower_builtin,
    lower_cast,
    models,
    register_jitable,
    register_model,
    type_callable,
    unbox,
)

_SPLITTER = 2.0**27 + 1


def _exact_sum(a: float, b: float) -> complex:
    high = a + b
    from_b = high - a
    return complex(high, (a - (high - from_b)) + (b - from_b))


def _halves(a: float) -> tuple[float, float]:
    """Of 26 bits each, so that their products are exact."""
    high = _SPLITTER * a - (_SPLITTER * a - a)
    return high, a - high


def _sum(a: complex, b: complex) -> complex:
    high = _exact_sum(a.real, b.real)
    return _exact_sum(high.real, high.imag + (a.imag + b.imag))


def _product(a: complex, b: complex) -> complex:
    (a_high, a_low), (b_high, b_low), high = _halves(a.real), _halves(b.real), a.real * b.real
    error = a_high * b_high - high + a_high * b_low + a_low * b_high + a_low * b_low
    return _exact_sum(high, error + (a.real * b.imag + a.imag * b.real))


def _quotient(a: complex, b: complex) -> complex:
    high = a.real / b.real
    return _exact_sum(high, _sum(a, _product(complex(-high), b)).real / b.real)


def _is_less(a: complex, b: complex) -> bool:
    return a.real < b.real or (a.real == b.real and a.imag < b.imag)


_OPERATIONS: dict[tuple[Callable[..., Any], ...], Callable[..., complex]] = {
    (operator.add, operator.iadd): _sum,
    (operator.sub, operator.isub): lambda a, b: _sum(a, -b),
    (operator.mul,): _product,
    (operator.truediv,): _quotient,
    (operator.neg,): lambda a: -a,
    (min,): lambda a, b: b if _is_less(b, a) else a,
    (max,): lambda a, b: b if _is_less(a, b) else a,
}
_COMPARISONS: dict[Callable[..., Any], Callable[..., bool]] = {
    operator.eq: lambda a, b: a == b,
    operator.ne: lambda a, b: a != b,
    operator.lt: _is_less,
    operator.gt: lambda a, b: _is_less(b, a),
    operator.le: lambda a, b: not _is_less(b, a),
    operator.ge: lambda a, b: not _is_less(a, b),
}


class _DoubleDouble(types.Type):  # type: ignore[misc]
    underlying_float = types.float64  # for the layout of a complex number

    def can_convert_from(self, _context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Integer | types.Float) else None


_DOUBLE_DOUBLE = _DoubleDouble("double_double")


def signature_of(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Numba's types, with a double-double in place of each complex number."""
    return tuple(_retyped(typeof(argument)) for argument in arguments)


@cache
def _retyped(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        return types.BaseTuple.from_types(list(map(_retyped, kind)), kind.instance_class)
    if isinstance(kind, types.Array):
        return kind.copy(dtype=_retyped(kind.dtype))
    return _DOUBLE_DOUBLE if kind == types.complex128 else kind


def _define(operation: Callable[..., Any], function: Callable[..., Any], result: Any, held_as: Any) -> None:
    count = function.__code__.co_argcount

    def signature(*operands: Any) -> Any:
        return result(*[_DOUBLE_DOUBLE] * count) if _DOUBLE_DOUBLE in operands and len(operands) == count else None

    def lower(context: Any, builder: Any, _signature: Any, operands: Any) -> Any:
        return context.compile_internal(builder, function, held_as(*[types.complex128] * count), operands)

    type_callable(operation)(lambda _: (lambda a: signature(a)) if count == 1 else lambda a, b: signature(a, b))
    lower_builtin(operation, *[_DoubleDouble] * count)(lower)


def _from_number(context: Any, builder: Any, kind: Any, _: Any, number: Any) -> Any:
    return context.cast(builder, number, kind, types.complex128)


for _step in _exact_sum, _halves, _sum, _product, _is_less:
    register_jitable(_step)
register_model(_DoubleDouble)(models.ComplexModel)
unbox(_DoubleDouble)(lambda _, number, boxing: boxing.unbox(types.complex128, number))
lower_cast(types.Number, _DoubleDouble)(_from_number)
for _operations, _function in _OPERATIONS.items():
    for _operation in _operations:
        _define(_operation, _function, _DOUBLE_DOUBLE, types.complex128)
for _operation, _comparison in _COMPARISONS.items():
    _define(_operation, _comparison, types.boolean, types.boolean)
