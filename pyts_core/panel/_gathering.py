"""Runs a task on a whole panel and puts the outcomes in order."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyts_core._types import frozen
from pyts_core.panel._records import Columns, Panel
from pyts_core.panel._results import PanelFit, PanelForecast
from pyts_core.panel._running import run_panel
from pyts_core.panel._task import Task


def gather(
    panel: Panel,
    task: Task,
    columns: Columns,
    threads: int = 1,
    executor: Any = None,
    progress: bool = False,
) -> Any:
    """Return a `PanelForecast` if the task forecasts, and a `PanelFit` if not."""
    table = np.empty((3 + 2 * len(task.levels), len(panel.ids), task.horizon))
    fits, labels, errors, warnings = (dict[int, Any]() for _ in range(4))
    for first, outcome in run_panel(panel, task, threads, executor, progress):
        table[:, first : first + len(outcome.fits)] = outcome.table
        for found, values in ((fits, outcome.fits), (labels, outcome.labels)):
            found.update((row, each) for row, each in enumerate(values, first) if each is not None)
        for found, texts in ((errors, outcome.errors), (warnings, outcome.warnings)):
            found.update((first + place, text) for place, text in texts.items())

    def by_id(found: dict[int, Any]) -> dict[Any, Any]:
        return {panel.ids[row]: found[row] for row in sorted(found)}

    notes = panel.ids, by_id(errors), by_id(warnings)
    if not task.horizon:
        return PanelFit(*notes, by_id(fits))
    return PanelForecast(*notes, task.levels, frozen(table), labels, columns, panel.frame_type)
