"""A short vector of doubles for kernels that treat several points at once.

The compiler does not vectorise a loop whose points branch apart, so this spells it out: `Lanes`
adds, multiplies and compares like a float, and `where` stands in for `if`. LLVM maps it to
whatever the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 16
Lanes = Any
_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)


class _Vector(types.Type):
    pass


_lanes = _Vector("Lanes")
_mask = _Vector("Mask")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES if kind == _lanes else _FLAGS)


def _operation(result: Any, emit: Callable[..., Any]) -> Callable[..., Any]:
    """The typing and code of an operation whose scalar arguments are spread over the lanes."""

    def spread(context: Any, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, _Vector):
            return value
        value = context.cast(builder, value, kind, types.float64)
        first = builder.insert_element(_DOUBLES(ir.Undefined), value, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(spread(context, builder, *pair) for pair in pairs))

    return lambda *kinds: (result(*kinds), generate)


def _unary(result: Any, emit: Callable[..., Any]) -> Any:
    typed = _operation(result, emit)
    return intrinsic(lambda _, a: typed(a))


def _define(symbol: Any, result: Any, emit: Callable[..., Any]) -> None:
    typed = _operation(result, emit)
    binary = intrinsic(lambda _, a, b: typed(a, b))

    @overload(symbol, jit_options={"forceinline": True})
    def _(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202 (numba compares signatures)
        if isinstance(a, _Vector) or isinstance(b, _Vector):
            return lambda a, b: binary(a, b)
        return None


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(_DOUBLES, [_DOUBLES])
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, [value])

    return emit


def _any(builder: Any, mask: Any) -> Any:
    return builder.icmp_unsigned(
        "!=", builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(WIDTH)(0)
    )


_FUSE = ("contract",)
_define(operator.add, _lanes, lambda b, x, y: b.fadd(x, y, flags=_FUSE))
_define(operator.sub, _lanes, lambda b, x, y: b.fsub(x, y, flags=_FUSE))
_define(operator.mul, _lanes, lambda b, x, y: b.fmul(x, y, flags=_FUSE))
_define(operator.truediv, _lanes, lambda b, x, y: b.fdiv(x, y))
_define(operator.gt, _mask, lambda b, x, y: b.fcmp_ordered(">", x, y))
_define(operator.lt, _mask, lambda b, x, y: b.fcmp_ordered("<", x, y))
_define(operator.and_, _mask, lambda b, x, y: b.and_(x, y))
_define(operator.or_, _mask, lambda b, x, y: b.or_(x, y))
_define(max, _lanes, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
_define(min, _lanes, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))

full = _unary(_lanes, lambda b, x: x)
root = _unary(_lanes, _llvm("sqrt"))
size = _unary(_lanes, _llvm("fabs"))
some = _unary(types.boolean, _any)
_select = _operation(_lanes, lambda b, mask, x, y: b.select(mask, x, y))
where: Any = intrinsic(lambda _, mask, a, b: _select(mask, a, b))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, _DOUBLES.as_pointer()), [row])


@intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """A row of a contiguous array of doubles with `WIDTH` columns."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _lanes(array, row), generate


@intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    """Write one row of a contiguous array of doubles with `WIDTH` columns."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)
        return context.get_dummy_value()

    return types.void(array, row, value), generate
