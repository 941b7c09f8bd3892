"""The public names. `python -m tests.public > tests/public.txt` records their signatures."""

import importlib
import inspect
import pkgutil
from functools import cached_property

import pyts_core as pt


def modules():
    names = (each.name for each in pkgutil.walk_packages(pt.__path__, "pyts_core."))
    return [pt, *(importlib.import_module(name) for name in names if "._" not in name)]


def exports():
    """Yield the dotted name and the value of everything in an `__all__`, modules aside."""
    for module in modules():
        for name in module.__all__:
            if not inspect.ismodule(value := getattr(module, name)):
                yield f"{module.__name__}.{name}".replace("pyts_core", "pt"), value


def members(kind):
    """Yield the name and the value (None for a plain attribute) of what a class of ours offers."""
    found = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("pyts_core"):
            found |= vars(base) | dict.fromkeys(vars(base).get("__annotations__", ()))
    for name in sorted(found):
        if not name.startswith("_") or name in ("__getitem__", "__len__"):
            yield name, found[name] and getattr(kind, name)


def is_built_by_users(kind):
    """Results are only ever returned, so their constructors are private."""
    return "Parameters\n" in inspect.getdoc(kind) or issubclass(kind, pt.Step.__base__)


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


def describe(name, value):
    if not inspect.isclass(value):
        yield name + (signature(value) if inspect.isroutine(value) else "")
    elif issubclass(value, Exception):
        yield f"{name}: {value.__base__.__name__}"
    else:
        yield name + (signature(value) if is_built_by_users(value) else ": class")
        for own, member in members(value):
            yield f"{name}.{own}" + (
                signature(member)
                if inspect.isroutine(member) and not isinstance(member, cached_property)
                else ""
            )


def lines():
    first_names = {}
    for name, value in exports():
        first = first_names.setdefault(id(value), name)
        yield from describe(name, value) if first == name else [f"{name} is {first}"]


if __name__ == "__main__":
    print("\n".join(lines()))
