"""The time index of a pandas series: check that it is regular, and continue it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np

from pyts_core._errors import InputError
from pyts_core._types import Floats, Labelled

_SHORTEST_MONTH_DAYS = 26  # between last business days


def _is_elapsed_time(offset: Any) -> bool:
    """Hours are elapsed time; days and longer follow the wall clock when it is changed."""
    import pandas as pd

    return isinstance(offset, pd.offsets.Tick) and not isinstance(offset, pd.offsets.Day)


@dataclass(frozen=True)
class Timeline:
    """The labels of a series from position `start` on, and their step if they are times."""

    labels: Any
    step: Any
    name: Any
    start: int = 0
    #: What has been worked out from the labels. The series of a panel often share a timeline.
    memo: dict[Any, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def future(self, count: int, first: int | None = None) -> Any:
        """Return `count` labels from position `first`, by default the next one.

        Labels that are not times continue as positions.
        """
        end = self.start + len(self.labels)
        key = (count, 0 if first is None else first - end)
        found = self.memo.get("future")
        if found is None or found[0] != key:
            found = self.memo["future"] = key, self._future(*key)
        return found[1]

    def _future(self, count: int, skip: int) -> Any:
        import pandas as pd

        labels, step = self.labels, self.step
        if step is None:
            first = self.start + len(labels) + skip
            return pd.RangeIndex(first, first + count)
        last, name = labels[-1], labels.name
        try:
            if isinstance(labels, pd.DatetimeIndex):
                if skip and _is_elapsed_time(step):
                    last += skip * step
                elif skip:
                    last = (last.tz_localize(None) + skip * step).tz_localize(last.tz)
                return pd.date_range(last, periods=count + 1, freq=step, name=name)[1:]
            if isinstance(labels, pd.PeriodIndex):
                ordinals = last.ordinal + step * np.arange(skip + 1, skip + count + 1)
                return pd.PeriodIndex.from_ordinals(ordinals, freq=last.freq, name=name)
            if isinstance(labels, pd.TimedeltaIndex):
                return pd.timedelta_range(
                    last + (skip + 1) * step, periods=count, freq=step, name=name
                )
        except (OverflowError, ValueError, NotImplementedError) as error:
            raise InputError(
                f"h = {count:,} runs past the last date that pandas can hold. "
                "Forecast fewer steps, or fit to y.to_numpy()."
            ) from error
        last = (int(last) if isinstance(step, int) else last) + skip * step
        if isinstance(step, int):
            return pd.RangeIndex(int(last) + step, int(last) + step * (count + 1), step, name=name)
        return pd.Index(last + step * np.arange(1, count + 1), name=name)

    def check_continues(self, labels: Any, first: int) -> None:
        """Refuse labels other than those due from position `first`, unless they count rows."""
        import pandas as pd

        if self.step is None or labels.equals(pd.RangeIndex(len(labels))):
            return
        expected = self.future(len(labels), first)
        for at, (own, due) in enumerate(
            () if labels.equals(expected) else zip(labels, expected, strict=True)
        ):
            near = (
                isinstance(self.step, float)
                and isinstance(own, float)
                and abs(own - due) < self.step / 4
            )
            if own != due and not near:
                raise InputError(
                    f"The index of y_new does not continue that of y: position {at} has {own} "
                    f"where {due} is due. Insert NaN for skipped periods, or pass an array."
                )

    def label(self, position: int) -> Any:
        """Return the label of a position, which may lie before or after these."""
        if position < 0:
            return self.past(-position)[0]
        return self.labels[position] if position < len(self.labels) else self.future(1, position)[0]

    def between(self, first: int, count: int) -> Any:
        """Return `count` labels from position `first`, which is not before `start`."""
        known = self.labels[first - self.start :][:count]
        if len(known) == count:
            return known
        later = self.future(count - len(known), first + len(known))
        return known.append(later) if len(known) else later

    def steps_to(self, other: Timeline) -> int:
        """Return the position at which other labels begin; 0 if they are of another kind."""
        import pandas as pd

        if self.step is None or self.labels.dtype != other.labels.dtype or self.step != other.step:
            return 0
        own, theirs = self.labels[0], other.labels[0]
        if isinstance(own, pd.Period):
            own, theirs = own.ordinal, theirs.ordinal
        elif isinstance(own, pd.Timestamp) and not _is_elapsed_time(self.step):
            count = len(pd.date_range(min(own, theirs), max(own, theirs), freq=self.step)) - 1
            return self.start + (count if theirs > own else -count)
        step = pd.Timedelta(self.step) if _is_elapsed_time(self.step) else self.step
        return self.start + int(np.rint((theirs - own) / step))

    def past(self, count: int) -> Any:
        """Return the `count` labels before the first."""
        if self.step is None:
            return replace(self, labels=self.labels[:0]).future(count) - count
        backwards = replace(self, labels=self.labels[:1], step=-self.step)
        return backwards.future(count)[::-1]


def labelled(values: Floats, labels: Any, name: Any = None) -> Labelled:
    """Return the values as a pandas series if there are labels, and as they are otherwise."""
    if labels is None:
        return values
    import pandas as pd

    return pd.Series(values, index=labels, name=name, copy=True)


def _refuse(name: str, labels: Any, at: int, fault: str, remedy: str) -> NoReturn:
    raise InputError(
        f"The index of {name} {fault} at position {at}: {labels[at]} follows {labels[at - 1]}. "
        f"{remedy}, or pass {name}.to_numpy() to treat the values as evenly spaced."
    )


def _check_ascending(labels: Any, name: str) -> None:
    if labels.hasnans:
        raise InputError(
            f"The index of {name} has no label at position {labels.isna().argmax()}. "
            "Give that row its time, or drop it."
        )
    if labels.is_monotonic_increasing and labels.is_unique:
        return
    at = int(np.argmax(labels[1:] <= labels[:-1])) + 1
    if labels[at] in labels[:at]:
        _refuse(name, labels, at, "repeats a label", "Drop or combine the repeated rows")
    _refuse(name, labels, at, "is not sorted", f"Sort it with {name}.sort_index()")


def _check_no_skip(name: str, labels: Any, skips: Any, how: str) -> None:
    if skips.any():
        remedy = f"Insert NaN for the missing periods with {name}.{how}"
        _refuse(name, labels, int(skips.argmax()) + 1, "skips periods", remedy)


def _numeric_step(labels: Any, numbers: Any, name: str) -> Any:
    steps = np.diff(numbers)
    if not len(steps):
        return 1
    if steps.dtype.kind == "f":  # decimal years are often rounded
        _check_no_skip(name, labels, steps > 1.2 * steps.min(), "reindex(...)")
        return float(steps.mean())
    _check_no_skip(name, labels, steps != steps.min(), "reindex(...)")
    return int(steps.min())


def _monthly_offsets(months: int, first: Any) -> list[Any]:
    import pandas as pd

    unit, count, anchor = "Month", months, {}
    if months % 12 == 0:
        unit, count, anchor = "Year", months // 12, {"month": first.month}
    elif months % 3 == 0:
        unit, count, anchor = "Quarter", months // 3, {"startingMonth": first.month}
    names = (f"{business}{unit}{end}" for business in ("", "B") for end in ("Begin", "End"))
    offsets = [getattr(pd.offsets, name)(count, **anchor) for name in names]
    return [*offsets, pd.DateOffset(months=months)]


def _candidate_offsets(dates: Any) -> list[Any]:
    """List the calendars that the closest two dates could belong to, the likeliest first."""
    import pandas as pd

    offsets, first = pd.offsets, dates[0]
    shortest = (dates[1:] - dates[:-1]).min()
    days = round(shortest / pd.Timedelta(days=1))
    candidates: list[Any] = []
    if days >= _SHORTEST_MONTH_DAYS:
        candidates += _monthly_offsets(round(days / 30.44), first)
    if days:
        weekly = days % 7 == 0
        candidates.append(
            offsets.Week(days // 7, weekday=first.day_of_week) if weekly else offsets.Day(days)
        )
    candidates.append(pd.tseries.frequencies.to_offset(shortest))
    if days == 1:
        candidates.append(offsets.BDay())
    elif 13 <= days <= 16:
        candidates += [offsets.SemiMonthBegin(), offsets.SemiMonthEnd()]
    return candidates


def _date_step(dates: Any, name: str) -> Any:
    import pandas as pd

    if dates.freq is not None or len(dates) < 2:
        return dates.freq
    wall = dates.tz_localize(None)

    def skips(offset: Any) -> Any:
        times = dates if _is_elapsed_time(offset) else wall
        return (times[:-1] + offset != times[1:]) | (not offset.is_on_offset(times[0]))

    best = min(_candidate_offsets(dates), key=lambda offset: skips(offset).sum())
    how = repr(best.freqstr) if type(best) is not pd.DateOffset else f"pd.DateOffset(**{best.kwds})"
    _check_no_skip(name, dates, skips(best), f"asfreq({how})")
    return best


def read_timeline(labels: Any, series_name: Any, name: str) -> Timeline:
    """Check a pandas index and find its step."""
    import pandas as pd

    if labels.dtype == object and labels.inferred_type in ("date", "datetime"):
        try:
            labels = pd.DatetimeIndex(labels)
        except ValueError:  # mixed UTC offsets, or years out of range
            return Timeline(labels, None, series_name)
    step: Any = None
    if isinstance(labels, pd.PeriodIndex) or labels.dtype.kind in "iufmM":
        _check_ascending(labels, name)
    if isinstance(labels, pd.RangeIndex):
        step = labels.step
    elif labels.dtype.kind == "M":
        labels = labels if isinstance(labels, pd.DatetimeIndex) else pd.DatetimeIndex(labels)
        step = _date_step(labels, name)
    elif isinstance(labels, pd.PeriodIndex):
        step = _numeric_step(labels, labels.astype("int64").to_numpy(), name)
    elif isinstance(labels, pd.TimedeltaIndex) and len(labels) > 1:
        _numeric_step(labels, labels.to_numpy().astype(np.int64), name)
        step = labels[1] - labels[0]
    elif labels.dtype.kind in "iuf":
        wide = np.float64 if labels.dtype.kind == "f" else np.int64
        step = _numeric_step(labels, labels.to_numpy(dtype=wide), name)
    return Timeline(labels, step, series_name)
