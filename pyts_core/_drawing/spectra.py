"""Pictures against the frequency."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._drawing.canvas import ALARM, DATA, MODEL, axes_for
from pyts_core._drawing.words import set_title
from pyts_core._types import Floats

_FREQUENCY = "cycles per observation"


def draw_spectrum(
    freqs: Floats, density: Floats, band: tuple[Floats, Floats] | None, title: str, ax: Any
) -> Any:
    """Draw a density on a log scale, where it is positive and finite, in any band."""
    ax = axes_for(ax, "A", (7, 3.5))
    shown = (density > 0) & (density < np.inf)
    ax.plot(freqs[shown], density[shown], color=DATA, linewidth=1)
    if band is not None:
        lower, upper = band
        ax.fill_between(
            freqs[shown], lower[shown], upper[shown], color=MODEL, alpha=0.2, linewidth=0
        )
    set_title(ax, title)
    ax.set(xlabel=_FREQUENCY, yscale="log" if shown.any() else "linear")
    return ax


def draw_cross_spectrum(
    freqs: Floats,
    coherence: Floats,
    gain: Floats,
    phase: Floats,
    coherence_limit: float | None,
    ax: Any,
) -> Any:
    """Draw coherence, with any limit for unrelated series, then gain and phase, on three axes."""
    axes = axes_for(ax, "A;B;C", (7, 7))
    coherence_ax, gain_ax, phase_ax = axes
    coherence_ax.plot(freqs, coherence, color=DATA)
    if coherence_limit is not None:
        coherence_ax.axhline(coherence_limit, color=ALARM, linewidth=0.8, linestyle="--")
    coherence_ax.set(title="Coherence", ylim=(0, 1.02))
    gain_ax.plot(freqs, gain, color=DATA)
    gain_ax.set(title="Gain")
    phase_ax.plot(freqs, phase, ".", color=DATA)
    phase_ax.set(title="Phase", xlabel=_FREQUENCY, ylabel="radians", ylim=(-3.3, 3.3))
    return axes
