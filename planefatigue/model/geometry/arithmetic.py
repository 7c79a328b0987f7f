"""Arithmetic on named numbers. The text is parsed and walked; it is never run."""

import ast
import math
import operator
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from planefatigue.base.errors import InputError, choose_from

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
FUNCTIONS: dict[str, Callable[..., float]] = {
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
    "sqrt": math.sqrt,
    "abs": abs,
    "min": min,
    "max": max,
}
_MAX_CHARACTERS = 500


@lru_cache(maxsize=4096)
def _parse(text: str) -> ast.expr:
    try:
        if len(text) > _MAX_CHARACTERS or "#" in text:
            raise SyntaxError
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            python = text.replace("^", "**").replace("\u2212", "-").strip()
            tree = ast.parse(python, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise _not_arithmetic(text) from None
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Name(id=name), keywords=[], args=arguments) if name in FUNCTIONS:
                if (len(arguments) > 1) != (name in ("min", "max")) or not arguments:
                    raise _not_arithmetic(text)
            case ast.Constant(value=value) if type(value) in (int, float):
                pass
            case ast.BinOp() | ast.UnaryOp() | ast.Name() | ast.Load():
                pass
            case _ if type(node) not in _OPERATORS:
                raise _not_arithmetic(text)
    return tree


def _not_arithmetic(text: str) -> InputError:
    return InputError(
        f"'{text[:60]}' is not arithmetic. Use numbers with a decimal point, parameters, + - * / "
        f"^, brackets and {', '.join(FUNCTIONS)}."
    )


def names_in(text: str) -> set[str]:
    """The names that an expression takes values from."""
    nodes = list(ast.walk(_parse(text)))
    called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
    return {node.id for node in nodes if isinstance(node, ast.Name) and id(node) not in called}


def evaluate(text: str, known: dict[str, float]) -> float:
    """Work out an expression from the `known` parameters and `pi`."""

    def value(node: Any) -> float:
        if isinstance(node, ast.Constant):
            return float(node.value)  # type: ignore[arg-type]
        if isinstance(node, ast.Name):
            if node.id not in known and node.id != "pi":
                raise unknown_parameter(node.id, known)
            return known.get(node.id, math.pi)
        if isinstance(node, ast.Call):
            return FUNCTIONS[node.func.id](*map(value, node.args))  # type: ignore[attr-defined]
        operands = (node.left, node.right) if isinstance(node, ast.BinOp) else (node.operand,)
        return _OPERATORS[type(node.op)](*map(value, operands))

    try:
        result = value(_parse(text))
    except InputError:
        raise
    except (ArithmeticError, ValueError, RecursionError):
        result = math.nan
    if not math.isfinite(result):
        raise InputError(
            f"'{text[:60]}' has no finite value. Look for a division by zero, or the root of a "
            "negative number."
        )
    return result


def unknown_parameter(name: str, known: dict[str, Any]) -> InputError:
    """Make the error for a name that `[parameters]` does not have."""
    return InputError(f"unknown parameter '{name}'. {choose_from(name, known)}")
