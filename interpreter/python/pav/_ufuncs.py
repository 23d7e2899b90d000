"""NumPy's ufuncs, on formulas and constraints."""
from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from . import _conversion, _library, _native

OPERATORS = {
    "add": "+", "subtract": "-", "multiply": "*", "divide": "/", "true_divide": "/", "power": "^",
    "float_power": "^", "negative": "-", "less": "<", "less_equal": "<=", "greater": ">",
    "greater_equal": ">=", "equal": "=", "not_equal": "!=", "logical_and": "and",
    "logical_or": "or", "logical_not": "not", "bitwise_and": "and", "bitwise_or": "or",
    "invert": "not",
}
FUNCTIONS = {
    **{name: name for name in "sqrt exp log sin cos tan sinh cosh tanh sign floor ceil".split()},
    **{"arc" + name: "a" + name for name in "sin cos tan sinh cosh tanh tan2".split()},
    "square": "sqr", "absolute": "abs", "fabs": "abs", "minimum": "min", "maximum": "max",
}


def _call(name: str, *arguments: object) -> Any:
    return _library.value_of(name)(*arguments)


FORMULAS: dict[str, Callable[..., Any]] = {
    "positive": lambda a: a,
    "conjugate": lambda a: a,
    "reciprocal": lambda a: 1 / a,
    "floor_divide": lambda a, b: _call("floor", a / b),
    "remainder": lambda a, b: a - b * _call("floor", a / b),
    "hypot": lambda a, b: _call("sqrt", a**2 + b**2),
    "exp2": lambda a: 2**a,
    "expm1": lambda a: _call("exp", a) - 1,
    "log1p": lambda a: _call("log", 1 + a),
    "log2": lambda a: _call("log", a) / _call("log", 2),
    "log10": lambda a: _call("log", a) / _call("log", 10),
    "deg2rad": lambda a: a * (_library.value_of("pi") / 180),
    "rad2deg": lambda a: a * (180 / _library.value_of("pi")),
}
FORMULAS.update(radians=FORMULAS["deg2rad"], degrees=FORMULAS["rad2deg"])


def _on_scalars(name: str) -> Callable[..., Any]:
    if name in OPERATORS:
        return lambda *operands: _conversion.operate(OPERATORS[name], *operands)
    if name in FUNCTIONS:
        return lambda *operands: _call(FUNCTIONS[name], *operands)
    if name in FORMULAS:
        return lambda *operands: FORMULAS[name](*map(_conversion.adopted, operands))
    raise TypeError(f"np.{name} has no counterpart in Pav")


def _as_objects(operand: Any) -> Any:
    if isinstance(operand, (np.ndarray, list, tuple)):
        if np.ma.is_masked(operand):  # type: ignore
            raise TypeError("Pav cannot take masked items")
        if isinstance(operand, np.ndarray) and operand.dtype.kind in "mM":
            raise TypeError(f"Pav cannot take an array of {operand.dtype}")
        return _native.in_standard_environment(lambda: np.array(operand, dtype=object))
    # In an array, a value is no longer asked to handle the ufunc.
    return _conversion.in_array(_conversion.adopted(operand))


def item_by_item(work: Callable[..., Any], operands: tuple[Any, ...]) -> Any:
    """An array of objects, or of truth values, with NumPy's broadcasting."""
    result = np.frompyfunc(work, len(operands), 1)(*map(_as_objects, operands))
    is_mask = isinstance(result, np.ndarray) and result.size > 0 and all(
        isinstance(item, np.bool_) for item in result.flat)
    return result.astype(bool) if is_mask else result


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...],
                options: dict[str, Any]) -> Any:
    if method != "__call__" or options.keys() - {"out"}:
        return NotImplemented
    work = _on_scalars(ufunc.__name__)
    has_array = any(isinstance(item, (np.ndarray, list, tuple)) for item in inputs)
    result = item_by_item(work, inputs) if has_array else work(*inputs)
    if "out" not in options:
        return result
    options["out"][0][...] = result
    return options["out"][0]


def add_methods(formula_class: type) -> None:
    """On an array of objects, NumPy calls the method that is named after the ufunc."""
    for name in [*FUNCTIONS, *FORMULAS]:
        setattr(formula_class, name, _on_scalars(name))
