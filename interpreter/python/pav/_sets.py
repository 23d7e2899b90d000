"""Boxes, subpavings and pavings."""
from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import Any, overload

import numpy as np
import numpy.typing as npt

from . import _arrays, _conversion, _library, _notebook
from ._base import Value
from ._formulas import Number, Variable
from ._tuples import Axes


class Subpaving(Value):
    """A list of boxes on named axes.

    `|`, `&`, `-` and `*` are union, intersection, difference and cross product. `==` and `<=`
    compare sets of points.
    """

    @staticmethod
    def from_numpy(bounds: npt.ArrayLike, axes: Iterable[str | Variable]) -> Subpaving:
        """From an array of the shape (count, axes, 2), which holds lower and upper bounds."""
        return _arrays.from_numpy(bounds, axes)

    def to_numpy(self) -> npt.NDArray[np.float64]:
        """A new array of the shape (count, axes, 2). A parallelepiped gives its hull."""
        return _arrays.to_numpy(self)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> npt.NDArray[np.float64]:
        return self.to_numpy()

    @property
    def axes(self) -> tuple[Variable, ...]:
        return Axes(map(Variable._interned, self._handle.axes()))

    def __len__(self) -> int:
        return self._handle.count()

    def __bool__(self) -> bool:
        return len(self) > 0

    def __iter__(self) -> Iterator[Box]:
        batch = 4096
        for first in range(0, len(self), batch):
            yield from _library.value_of("boxes")(self[first:first + batch])

    @overload
    def __getitem__(self, index: str | Variable) -> Number: ...

    @overload
    def __getitem__(self, index: int) -> Box: ...

    @overload
    def __getitem__(self, index: slice) -> Subpaving: ...

    def __getitem__(self, index: Any) -> Any:
        """A box, a run of boxes, or the side of one box on an axis."""
        if isinstance(index, (str, Variable)):
            named = [axis for axis in self.axes if axis.name == index] if isinstance(
                index, str) else []
            return _conversion.operate("[...]", self, *named or [_conversion.variable_of(index)])
        if not isinstance(index, slice):
            position = operator.index(index)
            if not -len(self) <= position < len(self):
                raise IndexError(f"there is no box {position} among {len(self)}")
            return _library.value_of("boxes")(self[position:position + 1 or None])[0]
        chosen = range(len(self))[index]
        if chosen.step != 1:
            raise IndexError("a slice of boxes has a step of 1")
        return _library.value_of("take")(len(chosen), _library.value_of("drop")(chosen.start, self))

    def contains(self, element: object) -> Any:
        """`element in self`, of a set or a point. A point of formulas gives a constraint."""
        return _conversion.operate("in", element, self)

    def __contains__(self, element: object) -> bool:
        return bool(self.contains(element))

    def __or__(self, other: Subpaving) -> Any:
        return _conversion.operate("|", self, other)

    def __and__(self, other: Subpaving) -> Any:
        return _conversion.operate("&", self, other)

    def __sub__(self, other: Subpaving) -> Any:
        return _conversion.operate("\\", self, other)

    def __mul__(self, other: object) -> Any:
        return _conversion.operate("*", self, other)

    def __rmul__(self, other: object) -> Any:
        return _conversion.operate("*", other, self)

    def __truediv__(self, other: object) -> Any:
        return _conversion.operate("/", self, other)

    def __le__(self, other: Subpaving) -> Any:
        return other.contains(self) if isinstance(other, Subpaving) else NotImplemented

    def __ge__(self, other: Subpaving) -> Any:
        return self.contains(other) if isinstance(other, Subpaving) else NotImplemented

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        return _notebook.picture_of((self,))


class Box(Subpaving):
    """One box. `b[x]` is its side on `x`."""

    def _repr_png_(self) -> None:
        return None


class Empty(Subpaving, Number):  # type: ignore[misc]
    """`pav.empty`, which is both a number and a subpaving. It fits any axes."""

    _axes: tuple[Variable, ...] = Axes()  # of the other parts of its paving, or of its domain

    @property
    def axes(self) -> tuple[Variable, ...]:
        return self._axes

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> npt.NDArray[Any]:
        """As an array of no boxes, an undefined number would drop out of a sum."""
        return self.to_numpy() if self._axes else _conversion.in_array(self)

    def __sub__(self, other: object) -> Any:
        return _conversion.operate("\\" if isinstance(other, Subpaving) else "-", self, other)

    def __rsub__(self, other: object) -> Any:
        return _conversion.operate("\\" if isinstance(other, Subpaving) else "-", other, self)

    def __rand__(self, other: object) -> Any:
        return _conversion.operate("&", other, self)

    def __ror__(self, other: object) -> Any:
        return _conversion.operate("|", other, self)

    def __le__(self, other: object) -> Any:
        return _conversion.operate("in" if isinstance(other, Subpaving) else "<=", self, other)

    def __ge__(self, other: object) -> Any:
        return _conversion.operate("in" if isinstance(other, Subpaving) else "<=", other, self)


class Paving(tuple[Subpaving, ...]):
    """A tuple of subpavings, which a notebook draws."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        return _notebook.picture_of(self)
