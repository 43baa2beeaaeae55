"""A numba type that holds one number for each run in vector registers, which numba's own loops do not.

Arrays are C-contiguous with the runs last, and `row` counts over all other axes. Nothing is bounds-checked.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir  # type: ignore[import-untyped]
from numba import extending
from numba.core import cgutils

_INT = ir.IntType(32)
_DOUBLES_PER_LINE = 8


class Lanes(numba.types.Type):  # type: ignore[misc]
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"Lanes({count})")


class _Model(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        vector = ir.VectorType(ir.DoubleType(), lanes.count)
        super().__init__(manager, lanes, vector)


extending.register_model(Lanes)(_Model)
_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic


def _spread(builder: Any, value: Any, count: int) -> Any:
    if isinstance(value.type, ir.VectorType):
        return value
    vector = ir.VectorType(ir.DoubleType(), count)(None)
    first = builder.insert_element(vector, value, _INT(0))
    return builder.shuffle_vector(first, vector, ir.VectorType(_INT, count)([0] * count))


def _address(context: Any, builder: Any, signature: Any, values: Any, count: int) -> Any:
    """Of the row that the second argument names in the array that is the first."""
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], numba.intp)
    return builder.gep(data, [builder.mul(row, row.type(count))])


def _is_rows(array: Any) -> bool:
    return bool(array.layout == "C" and array.dtype == numba.float64)


@_intrinsic
def zeros(_: Any, runs: Any) -> Any:
    """`runs` is any tuple with an entry for each run. Its length is part of its type, and so is known."""
    nothing = ir.VectorType(ir.DoubleType(), len(runs))([0.0] * len(runs))
    return Lanes(len(runs))(runs), lambda *_: nothing


@_intrinsic
def load(_: Any, array: Any, row: Any, runs: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = ir.VectorType(ir.DoubleType(), len(runs)).as_pointer()
        start = _address(context, builder, signature, values, len(runs))
        return builder.load(builder.bitcast(start, pointer), align=8)

    return (Lanes(len(runs))(array, row, runs), generate) if _is_rows(array) else None


@_intrinsic
def store(_: Any, array: Any, row: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        start = _address(context, builder, signature, values, lanes.count)
        builder.store(values[2], builder.bitcast(start, values[2].type.as_pointer()), align=8)

    return (numba.void(array, row, lanes), generate) if _is_rows(array) and array.mutable else None


@_intrinsic
def prefetch(_: Any, array: Any, row: Any, runs: Any) -> Any:
    """Start to bring a row into the cache."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INT, _INT, _INT])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        start = _address(context, builder, signature, values, len(runs))
        for offset in range(0, len(runs), _DOUBLES_PER_LINE):
            line = builder.bitcast(builder.gep(start, [_INT(offset)]), cgutils.voidptr_t)
            builder.call(hint, [line, _INT(0), _INT(3), _INT(1)])  # to read, to keep, and data

    return (numba.void(array, row, runs), generate) if _is_rows(array) else None


def _lanewise(rule: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """A function of lanes and of lanes or a float."""

    def typed(_: Any, a: Any, b: Any) -> Any:
        def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
            return rule(builder, values[0], _spread(builder, values[1], a.count))

        return (a(a, b), generate) if isinstance(a, Lanes) and b in (a, numba.float64) else None

    return _intrinsic(typed)


def _overload(symbol: Callable[..., Any], instruction: str) -> None:
    apply = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"]))

    def choose(a, b):  # type: ignore[no-untyped-def]  # numba wants the signature of what it returns
        return (lambda a, b: apply(a, b)) if isinstance(a, Lanes) else None

    extending.overload(symbol)(choose)


_overload(operator.add, "fadd")
_overload(operator.sub, "fsub")
_overload(operator.mul, "fmul")
_overload(operator.truediv, "fdiv")

# Each is one instruction, and gives its first argument if that is NaN.
greater = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
lesser = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))


@_intrinsic
def size(_: Any, lanes: Any) -> Any:
    """The absolute value."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        kind = ir.FunctionType(values[0].type, [values[0].type])
        absolute = builder.module.declare_intrinsic(f"llvm.fabs.v{lanes.count}f64", fnty=kind)
        return builder.call(absolute, values)

    return lanes(lanes), generate
