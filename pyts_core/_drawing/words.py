"""Text that is drawn as it is written, whatever matplotlib's settings for math and TeX."""

from __future__ import annotations

from typing import Any

_SPECIAL_TO_TEX = frozenset('\\$%&#_^{}~<>|"')


def keep_literal(artist: Any) -> None:
    """Turn markup off for a text, but only if it would be misread: users may set another later."""
    written = artist.get_text()
    if not written.isascii() or _SPECIAL_TO_TEX.intersection(written):
        artist.set_usetex(False)
    if "$" in written:
        artist.set_parse_math(False)


def set_title(ax: Any, title: str) -> None:
    """Give the axes a title that may hold a user's names."""
    keep_literal(ax.set_title(title))


def name_of(name: Any, default: str = "") -> str:
    """Write the name of a series, which need not be text."""
    return default if name is None else str(name) or default


def add_legend(ax: Any, name: Any = None, **style: Any) -> None:
    """List all that is labelled on the axes, also what others drew under the `name` of the series.

    matplotlib hides a label with a leading underscore, so the texts are filled in afterwards.
    """
    handles, labels = ax.get_legend_handles_labels()
    earlier = ax.get_legend()
    wanted = {name_of(name), *(each.get_text() for each in (earlier.texts if earlier else ()))}
    hidden = [line for line in ax.lines if line.get_label() in wanted and line not in handles]
    hidden = [line for line in hidden if line.get_label()]
    labels = [*(line.get_label() for line in hidden), *labels]
    legend = ax.legend([*hidden, *handles], ["label"] * len(labels), frameon=False, **style)
    for artist, label in zip(legend.texts, labels, strict=False):
        artist.set_text(label)
        keep_literal(artist)
