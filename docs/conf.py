"""Sphinx settings. The pages of the API reference are written from each package's `__all__`."""

import importlib
import inspect
import pkgutil
from pathlib import Path
from typing import Any

import pyts_core as pt

project, release = "pyts_core", pt.__version__
extensions = ["sphinx.ext.autodoc", "numpydoc", "myst_parser"]
default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "groupwise"
numpydoc_show_class_members = False
myst_heading_anchors = 3


def directive(name: str, value: Any) -> str:
    """Describe a function, or a class with what it inherits from other classes of ours."""
    if not inspect.isclass(value):
        return f".. autofunction:: {name}"
    foreign = [each.__name__ for each in value.__mro__ if "pyts_core" not in each.__module__]
    return f".. autoclass:: {name}\n   :members:\n   :inherited-members: {','.join(foreign)}"


def write_reference(folder: Path) -> None:
    """Give each public package a page. A top-level name is described only at the top level."""
    folder.mkdir(exist_ok=True)
    names = (each.name for each in pkgutil.walk_packages(pt.__path__, "pyts_core."))
    for name in ["pyts_core", *(name for name in names if "._" not in name)]:
        module = importlib.import_module(name)
        lines = [name, "=" * len(name), "", inspect.getdoc(module), "", f".. module:: {name}", ""]
        for member in module.__all__:
            value = getattr(module, member)
            if not inspect.ismodule(value) and (
                module is pt or value is not getattr(pt, member, 0)
            ):
                lines.append(directive(member, value))
        (folder / f"{name}.rst").write_text("\n".join(lines) + "\n")


def hide_private_constructor(_app: Any, what: str, _name: str, value: Any, *_rest: Any) -> Any:
    """Results are returned and never built, so they are listed without arguments."""
    is_result = (
        what == "class"
        and not issubclass(value, Exception)
        and "Parameters\n" not in inspect.getdoc(value)
    )
    return ("", None) if is_result and not issubclass(value, pt.Step.__base__) else None


def setup(app: Any) -> None:
    """Hook into Sphinx."""
    write_reference(Path(__file__).with_name("api"))
    app.connect("autodoc-process-signature", hide_private_constructor, priority=100)
