"""What every form of panel is read into."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pyts_core._types import Data


class Columns(NamedTuple):
    """The names of a long frame's columns."""

    id: str
    time: str
    value: str


class Member(NamedTuple):
    """One series, its regressors, and their future values; or why it cannot be read."""

    y: Data
    x: Data = None
    future: Data = None
    fault: str | None = None


class FrameType(NamedTuple):
    """The library of a long frame that is not pandas', and the types of its ids and times."""

    library: str
    id: dict[str, Any]
    time: dict[str, Any]


class Panel(NamedTuple):
    """Series by position."""

    ids: Sequence[Any]
    member: Callable[[int], Member]
    frame_type: FrameType | None = None
