"""Categorical and text regressors, as a dummy for each level but the first."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs.arguments import show
from pyts_core._inputs.arrays import is_from
from pyts_core._types import Floats

_NUMBER = re.compile(r"[\s$€£(]*[-+]?[\d.,\s]*\d[\d.,\s]*([eE][-+]?\d+)?[\s%€)]*")
#: Text with more levels than this, and than half its rows, is names or dates and not categories.
_MANY_LEVELS = 20
_MISSING, _NEW = -1, -2


class Source(NamedTuple):
    """A column of ``x=``. It is categorical if it has levels, and the first is the baseline."""

    name: str
    levels: tuple[Hashable, ...] | None = None

    @property
    def regressor_names(self) -> list[str]:
        """The names of the regressors that it gives."""
        if self.levels is None:
            return [self.name]
        return [f"{self.name}_{level}" for level in self.levels[1:]]


@dataclass(frozen=True, eq=False)
class Categorical:
    """A column whose type says that it is categorical, with the order of its levels if any."""

    values: Sequence[Any]
    order: Sequence[Any] | None = None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.values, dtype=dtype)


def _level(value: Any) -> Hashable:
    """Return a value as JSON can store it; None if it is missing."""
    if isinstance(value, np.bool_ | np.number | np.str_):
        value = value.item()
    if value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return None
    if isinstance(value, float) and math.isnan(value):
        return None
    if isinstance(value, float) and math.isfinite(value):
        return int(value) if value.is_integer() else value
    return value if isinstance(value, str | int) else str(value)


def _declared(column: Any) -> Categorical | None:
    if isinstance(column, Categorical):
        return column
    dtype = getattr(column, "dtype", None)
    if is_from("pandas", dtype, "CategoricalDtype"):
        return Categorical(list(column), list(column.dtype.categories))
    if is_from("polars", dtype, "Enum"):
        return Categorical(column.to_list(), column.dtype.categories.to_list())
    if is_from("polars", dtype, "Categorical"):
        return Categorical(column.to_list())
    if is_from("pyarrow", getattr(column, "type", None), "DictionaryType"):
        return Categorical(column.to_pylist())
    if is_from("pyarrow", getattr(dtype, "pyarrow_dtype", None), "DictionaryType"):
        return Categorical(list(column))
    return None


def _values(column: Any) -> Sequence[Any] | None:
    """List the values of a column, or return None if it is not one."""
    if declared := _declared(column):
        return declared.values
    try:
        array = np.asarray(column, dtype=object)
    except (ValueError, TypeError):
        return None
    return list(array.flat) if array.size == len(np.atleast_1d(array)) else None


def _levels_by_value(values: Sequence[Any] | None) -> dict[Any, Hashable]:
    try:
        return {value: _level(value) for value in set(values or ())}
    except TypeError:  # such values are lists or records
        return {}


def may_hold_text(column: Any) -> bool:
    """Tell whether a container's type allows text or categories."""
    kind = getattr(getattr(column, "dtype", None), "kind", None)
    if kind is not None:
        return kind in "OUTV"
    if isinstance(column, list | tuple):
        return any(isinstance(value, str | list | tuple) for value in column)
    if is_from("polars", column, "Series"):
        return not column.dtype.is_numeric()
    return True


def levels_of(column: Any, label: str) -> tuple[Hashable, ...] | None:
    """Return the levels that occur in a categorical or text column; None for any other."""
    if not may_hold_text(column):
        return None
    declared = _declared(column)
    values = declared.values if declared else _values(column)
    by_value = _levels_by_value(values)
    seen = set(by_value.values()) - {None}
    if not values or not seen:
        return None
    if declared and declared.order is not None:
        return tuple(level for level in dict.fromkeys(map(_level, declared.order)) if level in seen)
    is_text = all(isinstance(value, str) or level is None for value, level in by_value.items())
    if not declared and not (is_text and _is_categorical_text(seen, len(values), label)):
        return None
    return tuple(sorted(seen, key=lambda level: (isinstance(level, str), level)))


def _is_categorical_text(seen: set[Hashable], rows: int, label: str) -> bool:
    """Numbers that were read as text are left for the reader of numbers to refuse."""
    if 2 * sum(bool(_NUMBER.fullmatch(str(level))) for level in seen) > len(seen):
        return False
    if len(seen) > max(_MANY_LEVELS, rows / 2):
        raise InputError(
            f"{label} has {len(seen):,} different texts in {rows:,} rows, too many to be "
            "categories. Drop it, or make it numbers."
        )
    return True


def dummies(column: Any, levels: tuple[Hashable, ...], rows: int, label: str) -> Floats:
    """Return a row for each level but the first, with NaN where the column is missing."""
    values = _values(column)
    by_value = _levels_by_value(values)
    if not values or not by_value or len(values) != rows:
        found = f"has {len(values)} rows" if values and by_value else "is not one column"
        raise InputError(f"{label} {found}, but needs {rows}: one for each time.")
    numbers = {level: number for number, level in enumerate(levels)} | {None: _MISSING}
    by_value = {value: numbers.get(level, _NEW) for value, level in by_value.items()}
    codes = np.array([by_value[value] for value in values])
    if (codes == _NEW).any():
        at = int(np.argmax(codes == _NEW))
        raise InputError(
            f"{label} has the level {show(_level(values[at]))} at position {at}, which the fit "
            f"never saw, so its effect is unknown. The fit's levels are {show(list(levels))}."
        )
    return np.where(codes == _MISSING, np.nan, codes == np.arange(1, len(levels))[:, None])
