"""Pickles of results: versioned plain data under the public name of the class.

A dataclass, a named tuple, or a class that annotates its attributes needs one line, which names
the public module that exports it::

    @storable("pyts_core.diagnostics")
    @dataclass(frozen=True)
    class Cusum: ...

Its fields are stored by name, without any leading underscore. They must be plain data: builtins,
numpy arrays, pandas objects and other public results. A class with other parts defines two methods,
for which `fields_of`, `set_fields` and the module `parts` do most of the work::

    def _to_stored(self) -> dict[str, Any]:
        return fields_of(self) | {"series": store_series(self._series)}

    def _restore(self, data: dict[str, Any]) -> None:  # fills an instance that is still empty
        set_fields(self, data | {"series": restore_series(data["series"])})

Whatever `_restore` raises becomes an `InputError`. The stored names and their meaning are the
format, so to change them raise `version` and add a step to `migrations.STEPS`.

An attribute that is not annotated, listed in ``_stored_attributes`` or a cached property is taken
for a user's, and kept beside the data. Arrays that were read-only, also within dicts, are so again.
"""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import numpy as np

from pyts_core._storage.checks import check_format, damage_reported, demand
from pyts_core._storage.migrations import from_release, upgraded
from pyts_core._types import frozen

_Class = TypeVar("_Class", bound=type)
#: The keys that lead through nested dicts to an array.
_Path = tuple[Any, ...]


def storable(module: str, version: int = 1) -> Callable[[_Class], _Class]:
    """Make a class that `module` exports pickle as plain data of this format."""

    def decorate(cls: _Class) -> _Class:
        added: dict[str, Any] = {"__module__": module, "_stored_as": (cls.__name__, version)}
        if issubclass(cls, tuple):
            added |= {"__reduce__": _reduce_tuple, "_from_stored": classmethod(_tuple_from_stored)}
        else:
            added |= {"__getstate__": _get_state, "__setstate__": _set_state, "__copy__": _copy}
        for name, value in added.items():
            setattr(cls, name, value)
        return cls

    return decorate


def _stored_base(cls: type) -> type:
    """Return the class itself, or the one of ours from which a user derived it."""
    return next(base for base in cls.__mro__ if "_stored_as" in vars(base))


def _annotated(cls: type) -> list[str]:
    """List the attributes that our own classes among its bases declare."""
    bases = reversed(_stored_base(cls).__mro__)
    own = (base for base in bases if base.__module__.startswith("pyts_core"))
    return [name for base in own for name in inspect.get_annotations(base)]


@lru_cache(maxsize=256)
def _fields(cls: type) -> dict[str, str]:
    """Map each stored name to its attribute. Fields that a user's subclass adds are left out."""
    declared = _stored_base(cls)
    if dataclasses.is_dataclass(declared):
        names = [field.name for field in dataclasses.fields(declared)]
    else:
        names = getattr(declared, "_fields", None) or _annotated(declared)
    return {name.removeprefix("_"): name for name in names}


@lru_cache(maxsize=256)
def _own_attributes(cls: type) -> frozenset[str]:
    """Return the attributes that the data replace, or that can be computed again."""
    members = (member for base in cls.__mro__ for member in vars(base).items())
    cached = [name for name, value in members if isinstance(value, cached_property)]
    return frozenset([*_annotated(cls), *getattr(cls, "_stored_attributes", ()), *cached])


def fields_of(result: Any) -> dict[str, Any]:
    """Return a result's fields by their stored names."""
    return {key: getattr(result, name) for key, name in _fields(result.__class__).items()}


def set_fields(result: Any, data: dict[str, Any]) -> None:
    """Fill an empty instance from what `fields_of` returned."""
    vars(result).update({name: data[key] for key, name in _fields(result.__class__).items()})


def _arrays(data: dict[Any, Any], path: _Path = ()) -> Iterator[tuple[_Path, Any]]:
    for key, value in data.items():
        if isinstance(value, np.ndarray):
            yield (*path, key), value
        elif type(value) is dict:
            yield from _arrays(value, (*path, key))


def _with_read_only(data: dict[Any, Any], path: _Path) -> dict[Any, Any]:
    """Protect a view, since the array itself may also be the user's."""
    key, rest = path[0], path[1:]
    return data | {key: _with_read_only(data[key], rest) if rest else frozen(data[key].view())}


def _wrap(result: Any, data: dict[str, Any], attributes: dict[str, Any]) -> dict[str, Any]:
    kind, version = result._stored_as
    stored = {"format": version, "kind": kind, "data": data}
    read_only = [path for path, array in _arrays(data) if not array.flags.writeable]
    if read_only:
        stored["read_only"] = read_only
    if attributes:
        stored["attributes"] = attributes
    return stored


def _unwrap(cls: Any, stored: dict[str, Any]) -> dict[str, Any]:
    """Return the data in the present format."""
    kind, version = cls._stored_as
    demand(stored["format"] >= 1 and stored["kind"] == kind, f"it is not a stored {kind}")
    data = stored["data"]
    for path in stored.get("read_only", ()):
        data = _with_read_only(data, path)
    return upgraded(kind, data, stored["format"], version)


def _wrap_released(cls: Any, state: dict[str, Any]) -> dict[str, Any]:
    """Put the attributes that release 0.1.0 pickled into format 1."""
    kind, attributes = cls._stored_as[0], dict(state)
    data = from_release(kind, attributes, _fields(cls))
    read_only = [path for path, _ in _arrays(data)]
    return {
        "format": 1,
        "kind": kind,
        "data": data,
        "read_only": read_only,
        "attributes": attributes,
    }


def _get_state(self: Any) -> dict[str, Any]:
    data = self._to_stored() if hasattr(self, "_to_stored") else fields_of(self)
    own = _own_attributes(self.__class__)
    attributes = {name: value for name, value in vars(self).items() if name not in own}
    return _wrap(self, data, attributes)


def _set_state(self: Any, stored: Any) -> None:
    kind, version = self._stored_as
    subject = f"The pickled {kind}"
    with damage_reported(subject):
        if "format" not in stored or "data" not in stored:
            stored = _wrap_released(type(self), stored)
    check_format(stored["format"], version, subject)
    with damage_reported(subject):
        data = _unwrap(type(self), stored)
        vars(self).update(stored.get("attributes", {}))
        if hasattr(self, "_restore"):
            self._restore(data)
        else:
            set_fields(self, data)


def _copy(self: Any) -> Any:
    """Share every attribute, with no detour through the stored form."""
    twin = object.__new__(type(self))
    vars(twin).update(vars(self))
    return twin


def _reduce_tuple(self: Any) -> tuple[Any, ...]:
    """A tuple cannot be filled once it exists, so its class builds it."""
    stored = _wrap(self, fields_of(self), {})
    return self._from_stored, (stored,), getattr(self, "__dict__", None) or None


def _tuple_from_stored(cls: Any, stored: Any) -> Any:
    kind, version = cls._stored_as
    subject = f"The pickled {kind}"
    with damage_reported(subject):
        found = stored["format"]
    check_format(found, version, subject)
    with damage_reported(subject):
        data = _unwrap(cls, stored)
        return cls._make(data[key] for key in _fields(cls))


_tuple_from_stored.__name__ = "_from_stored"  # pickle finds a class method again by its name
