"""Between Python's objects and Pav's values.

No float is computed with here, so that the caller's rounding mode cannot matter.
"""
from __future__ import annotations

import math
import numbers
import os
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np

from . import _cautions, _native, _values
from ._errors import Error
from ._host import SHORT, Host
from ._native import Handle
from ._pickling import FILE_READERS, Origin

DEEPEST_TUPLE = 100
LARGEST_EXACT_INTEGER = 2**53
TRUTH = (bool, np.bool_)


class NotConvertible(TypeError):
    """Pav has no value of that kind."""


def _fraction(above: int, below: int) -> Handle:
    if below == 1 and abs(above) <= LARGEST_EXACT_INTEGER:
        return _native.double(float(above))
    return _native.fraction(SHORT, f"{above:x}", f"{below:x}")


def _number(item: Any) -> Handle | None:
    if isinstance(item, float):
        if math.isnan(item):
            raise Error("NaN is not a number that Pav can take")
        return _native.double(item)
    if isinstance(item, numbers.Rational) and not isinstance(item, np.timedelta64):
        return _fraction(int(item.numerator), int(item.denominator))
    if isinstance(item, Decimal):
        if item.is_finite():
            return _native.numeral(SHORT, str(item))
        return _number(math.nan if item.is_nan() else float(item))
    if isinstance(item, np.floating):
        if not np.isfinite(item):
            return _number(float(item))
        return _fraction(*_native.in_standard_environment(item.as_integer_ratio))
    return None


def number_of(item: object) -> Any:
    """For `Number`, which also reads a numeral, and takes a float at its word."""
    number = _native.numeral(SHORT, item) if isinstance(item, str) else _number(item)
    return adopted(item) if number is None else _values.Number._of(number)


def variable_of(name: object) -> Any:
    if isinstance(name, str):
        # Any script may have declared the name since, and as the other kind.
        own = _values.Variable._declared.get(name)
        return wrapped(_native.variable(SHORT, name)) if own is None else own
    if not isinstance(name, _values.Variable):
        raise Error(f"an axis is a variable or its name, not {name!r}")
    return name


def axes_of(names: Any) -> tuple[Any, ...]:
    """From one variable, a list of variables or of names, or such text as "x y"."""
    if isinstance(names, Set):
        raise Error("the axes need an order, which a set does not have")
    if isinstance(names, str):
        names = names.replace(",", " ").split()
    return tuple(map(variable_of, (names,) if isinstance(names, _values.Variable) else names))


def bindings(pairs: Mapping[Any, Any]) -> tuple[Any, ...]:
    """`x in [a, b]` for a pair or a range, and otherwise `x = e`."""
    constraints = []
    for name, given in pairs.items():
        variable = variable_of(name)
        if isinstance(given, range):
            if given.step != 1 or not given or not variable.is_integer:
                raise Error(f"{given} cannot be the range of {variable}: that needs an integer "
                            "variable, a step of 1, and at least one item")
            given = given[0], given[-1]
        value = adopted(given)
        if isinstance(value, tuple) and len(value) != 2:
            raise Error(f"the range of {variable} is a pair (lower, upper), but this has "
                        f"{len(value)} items")
        constraints.append(variable.between(*value) if isinstance(value, tuple)
                           else operate("=", variable, value))
    return tuple(constraints)


def adopted(item: object, depth: int = 0) -> Any:
    """An immutable equal: a `Value`, a truth value, a str, or a tuple of such."""
    if isinstance(item, (_values.Value, TRUTH, str, _values.Family)):
        return item
    if (number := _number(item)) is not None:
        if isinstance(item, float):
            _cautions.check_float(item)
        return _values.Number._of(number)
    if isinstance(item, np.ndarray):
        if item.dtype.kind not in "biufOU" or np.ma.is_masked(item):  # type: ignore
            raise NotConvertible(f"Pav cannot take an array of {item.dtype}, or masked items")
        if item.dtype.kind == "b":
            return adopted(list(item) if item.ndim else item[()], depth)
        return adopted(_native.in_standard_environment(item.tolist), depth)
    if isinstance(item, os.PathLike):
        return os.fsdecode(item)
    if isinstance(item, Mapping):
        return bindings(item)
    if hasattr(item, "__array__") and not isinstance(item, np.generic):
        return adopted(np.asarray(item), depth)
    if isinstance(item, Iterable) and not isinstance(item, (bytes, bytearray, Set)):
        if depth == DEEPEST_TUPLE:
            raise NotConvertible(f"these sequences nest more than {DEEPEST_TUPLE} deep")
        return tuple([adopted(part, depth + 1) for part in item])
    hint = ("; call it on variables to make a formula, or define it with `pav.run`"
            if callable(item) else "")
    raise NotConvertible(f"Pav has no value for a {type(item).__name__}{hint}")


def in_array(item: object) -> np.ndarray[Any, Any]:
    """An array with no axes that holds the item whole, even if it is a sequence."""
    holder = np.empty((), dtype=object)
    holder[()] = item
    return holder


def handle_of(item: Any) -> Handle:
    """Of what has been adopted."""
    if isinstance(item, (_values.Value, _values.Family)):
        return item._handle
    if isinstance(item, tuple):
        return _native.tuple_of(SHORT, [handle_of(part) for part in item])
    if isinstance(item, TRUTH):
        return _native.truth(bool(item))
    return _native.string(item.encode(errors="surrogateescape"))


def _tuple(handle: Handle, origin: Origin | None, path: tuple[Any, ...],
           known: dict[int, Any]) -> Any:
    items = tuple([wrapped(item, origin, (*path, i), known)
                   for i, item in enumerate(handle.items())])
    if handle.first_index() != 1:
        family = _values.Family(items)
        family._handle = handle
        return family
    if items and all(isinstance(item, _values.Subpaving) for item in items):
        return _with_axes(_values.Paving(items))
    is_vector = items and all(isinstance(item, (_values.Formula, _values.Vector)) for item in items)
    return _values.Vector(items) if is_vector else items


def wrapped(handle: Handle, origin: Origin | None = None, path: tuple[Any, ...] = (),
            known: dict[int, Any] | None = None) -> Any:
    """The Python object for a value, which is at `path` in the result of `origin`."""
    kind = handle.kind()
    if kind in ("true", "false"):
        return np.bool_(kind == "true")  # since `~` of either `bool` is true
    if kind == "string":
        return handle.string().decode(errors="surrogateescape")
    if kind == "variable":
        return _values.Variable._interned(handle)
    if kind == "tuple" and len(path) < DEEPEST_TUPLE:
        # A tuple may hold another many times over.
        known = {} if known is None else known
        if handle.address() not in known:
            known[handle.address()] = _tuple(handle, origin, path, known)
        return known[handle.address()]
    value = _values.CLASSES.get(kind, _values.Value)._of(handle)
    if origin is not None and not isinstance(value, (_values.Number, _values.Subpaving)):
        value._origin = origin, path
    return value


def _with_axes(result: Any, domain: object = None) -> Any:
    """So that a part with no boxes gives an array of the shape that the others give."""
    parts = result if isinstance(result, tuple) else (result,)
    empty = [part for part in parts if isinstance(part, _values.Empty)]
    if empty:
        known = (part.axes for part in (*parts, domain) if isinstance(part, _values.Subpaving))
        axes = next(filter(None, known), empty[0].axes)
        for part in empty:
            part._axes = axes
    return result


def _has_origin(item: Any) -> bool:
    if isinstance(item, tuple):
        return any(map(_has_origin, item))
    return isinstance(item, _values.Value) and item._origin is not None


def _is_small(item: Any) -> bool:
    return isinstance(item, (_values.Formula, _values.Constraint, TRUTH))


def operate(symbol: str, *given: object) -> Any:
    """An operator of the language."""
    operands = tuple([adopted(operand) for operand in given])
    is_short = all(map(_is_small, operands)) or (
        symbol == "[...]" and isinstance(operands[0], _values.Box))
    with SHORT if is_short else Host() as host:
        result = _native.operate(host, symbol, [handle_of(operand) for operand in operands])
    has_origin = not is_short or _has_origin(operands)
    return wrapped(result, Origin("operate", (symbol, *operands), is_short) if has_origin else None)


def apply(host: Host, function: _values.Function, arguments: tuple[Any, ...]) -> Any:
    """Gives a function adopted arguments, one after another."""
    with host:
        result = _native.call(host, function._handle, [handle_of(item) for item in arguments])
    if host.is_short and result.kind() != "function" and not _has_origin(arguments):
        return wrapped(result)
    origin = Origin("apply", (function, *arguments), host.is_short)
    if host.has_stopped:
        origin.obstacle = "the call that made it was stopped early"
    elif function._form.name in FILE_READERS:
        origin.obstacle = "it was made from a file, which may change"
    return _with_axes(wrapped(result, origin), arguments[-1])
