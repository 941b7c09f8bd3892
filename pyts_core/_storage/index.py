"""A timeline as JSON data, and back. Offsets go by class, since pandas renames its aliases."""

from __future__ import annotations

import datetime
from typing import Any

import numpy as np

from pyts_core._errors import InputError
from pyts_core._inputs import Timeline


def _plain(value: Any) -> Any:
    """Return a label as it is if JSON can hold it, and as text otherwise."""
    value = value.item() if isinstance(value, np.number) else value
    exact = (
        value is None
        or isinstance(value, str | int)
        or (isinstance(value, float) and np.isfinite(value))
    )
    return value if exact else str(value)


def _write_offset(offset: Any) -> dict[str, Any]:
    options = {}
    for key, value in offset.kwds.items():
        if key == "holidays":
            options[key] = [str(day) for day in value]
        elif key in ("start", "end"):
            options[key] = [time.strftime("%H:%M") for time in value]
        elif key == "offset":
            options[key] = value.total_seconds()
        elif key != "calendar":
            options[key] = _plain(value)
    return {"kind": type(offset).__name__, "n": offset.n, "options": options}


def _read_offset(stored: dict[str, Any]) -> Any:
    import pandas as pd

    kind, options = getattr(pd.offsets, stored["kind"]), dict(stored["options"])
    if not (isinstance(kind, type) and issubclass(kind, pd.offsets.BaseOffset) and stored["n"] > 0):
        raise ValueError(f"{stored['kind']!r} is not a step of dates")
    if "offset" in options:
        options["offset"] = datetime.timedelta(seconds=options["offset"])
    build: Any = kind
    return build(n=stored["n"], **options)


def _zone_name(zone: Any) -> str | None:
    if zone is None:
        return None
    if hasattr(zone, "_filename"):  # dateutil's
        return "dateutil/" + str(zone._filename).rpartition("zoneinfo/")[2]
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    return name or str(datetime.timezone(zone.utcoffset(None)))


def write_timeline(timeline: Timeline) -> dict[str, Any]:
    """Return strict JSON data."""
    import pandas as pd

    labels, step = timeline.labels, timeline.step
    stored = {"start": timeline.start, "name": _plain(labels.name), "series": _plain(timeline.name)}
    if isinstance(labels, pd.DatetimeIndex):
        ticks = (
            labels.tz_localize(None)
            if labels.tz is None
            else labels.tz_convert("UTC").tz_localize(None)
        )
        stored |= {"kind": "dates", "unit": labels.unit, "zone": _zone_name(labels.tz)}
        stored["labels"] = ticks.to_numpy().astype(np.int64).tolist()
        return stored | {"step": None if step is None else _write_offset(step)}
    if isinstance(labels, pd.PeriodIndex):
        stored |= {"kind": "periods", "freq": labels.freqstr}
        return stored | {"labels": labels.astype("int64").tolist(), "step": step}
    if isinstance(labels, pd.TimedeltaIndex):
        stored |= {"kind": "durations", "labels": [each.isoformat() for each in labels]}
        return stored | {"step": None if step is None else step.isoformat()}
    return stored | {
        "kind": "plain",
        "labels": [_plain(each) for each in labels],
        "step": _plain(step),
    }


def read_stored_timeline(stored: dict[str, Any]) -> Timeline:
    """Rebuild it. Damage raises one of the usual exceptions of Python and pandas."""
    try:
        import pandas as pd
    except ImportError:
        raise InputError("stored has a pandas index, so reading it needs pandas.") from None

    kind, step, values, name = stored["kind"], stored["step"], stored["labels"], stored["name"]
    labels: Any
    if kind == "dates":
        labels = pd.DatetimeIndex(
            np.array(values, dtype=np.int64).astype(f"M8[{stored['unit']}]"), name=name
        )
        labels = labels.tz_localize("UTC").tz_convert(stored["zone"]) if stored["zone"] else labels
        step = None if step is None else _read_offset(step)
    elif kind == "periods":
        labels = pd.PeriodIndex.from_ordinals(
            np.array(values, dtype=np.int64), freq=stored["freq"], name=name
        )
    elif kind == "durations":
        labels, step = (
            pd.TimedeltaIndex(values, name=name),
            None if step is None else pd.Timedelta(step),
        )
    elif kind == "plain":
        labels = pd.Index(values, name=name)
    else:
        raise ValueError(f"{kind!r} is not a kind of index")
    if type(stored["start"]) is not int or (
        kind in ("periods", "plain") and step is not None and not step > 0
    ):
        raise ValueError("its index has a bad start or step")
    hash(stored["series"])  # as pandas asks of a name
    timeline = Timeline(labels, step, stored["series"], stored["start"])
    timeline.future(1)
    return timeline
