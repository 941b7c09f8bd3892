"""Sends chunks of a panel to wherever they run, and hands back their outcomes."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from concurrent import futures
from contextlib import ExitStack
from typing import Any

from pyts_core._errors import InputError
from pyts_core._inputs import show
from pyts_core.panel._records import Panel
from pyts_core.panel._task import Outcome, Task

_LARGEST_CHUNK = 256
#: Enough to keep a cluster busy, and few enough that the panel is never copied whole.
_MOST_CHUNKS_OUT = 256


def _chunks(panel: Panel, size: int) -> Iterator[tuple[int, list[Any]]]:
    for first in range(0, len(panel.ids), size):
        yield first, [panel.member(i) for i in range(first, min(first + size, len(panel.ids)))]


def _as_executor(executor: Any) -> Any:
    if hasattr(executor, "get_executor"):  # a Dask client, which reruns the work of a lost worker
        return executor.get_executor(pure=False)
    if not hasattr(executor, "submit"):
        raise InputError(
            f"executor must be from concurrent.futures, or a Dask client, not {show(executor)}."
        )
    return executor


def _distributed(
    executor: Any, chunks: Iterator[tuple[int, list[Any]]], task: Task, most: int, *arguments: Any
) -> Iterator[tuple[int, Outcome]]:
    running: dict[Any, int] = {}
    try:
        while True:
            while len(running) < most and (chunk := next(chunks, None)):
                first, members = chunk
                running[executor.submit(Task.run, task, members, *arguments)] = first
            if not running:
                return
            for done in futures.wait(running, 0.2, futures.FIRST_COMPLETED).done:
                yield running.pop(done), done.result()
    finally:
        for future in running:
            future.cancel()


def _progress_bar(total: int) -> Any:
    try:
        from tqdm.auto import tqdm
    except ImportError as error:
        raise ImportError("progress=True needs tqdm: install the extra 'progress'.") from error
    return tqdm(total=total, unit="series")


def run_panel(
    panel: Panel, task: Task, threads: int, executor: Any, progress: bool
) -> Iterator[tuple[int, Outcome]]:
    """Yield each chunk's first position and outcome, in any order."""
    size = max(min(len(panel.ids) // (16 * threads), _LARGEST_CHUNK), 1)
    chunks = _chunks(panel, size)
    with ExitStack() as stack:
        bar = stack.enter_context(_progress_bar(len(panel.ids))) if progress else None
        if executor is not None:
            outcomes = _distributed(_as_executor(executor), chunks, task, _MOST_CHUNKS_OUT)
        elif threads > 1:
            pool, stop = futures.ThreadPoolExecutor(threads), threading.Event()
            stack.callback(pool.shutdown, wait=False, cancel_futures=True)
            stack.callback(stop.set)
            outcomes = _distributed(pool, chunks, task, 2 * threads, stop.is_set)
        else:
            outcomes = ((first, task.run(members)) for first, members in chunks)
        for first, outcome in outcomes:
            yield first, outcome
            if bar is not None:
                bar.update(len(outcome.fits))
