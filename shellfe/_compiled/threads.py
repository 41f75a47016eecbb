"""Threads within one analysis. Kernels release the interpreter lock, so plain threads serve.

Tasks last a millisecond, and waking a sleeping thread takes a tenth of that. So each side first
watches a counter for a short while. The counters are only hints: queues carry tasks and outcomes.
"""

from __future__ import annotations

import functools
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from itertools import pairwise
from queue import SimpleQueue
from typing import Any, TypeVar

import numpy as np
from numba import types

from shellfe._arrays import Ints
from shellfe._compiled.jit import kernel
from shellfe._compiled.simd import intrinsic

Result = TypeVar("Result")

_POSTED, _DONE = 0, 16  # on different cache lines
_PATIENCE = 4_000_000  # looks at a counter: about a millisecond
_HEAD_START = 60_000  # looks, in which the poster of a task lets go of the interpreter lock


@intrinsic
def _look(typing: Any, counters: Any, index: Any) -> Any:
    """A counter as it is now, whichever thread wrote it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(counters)(context, builder, values[0]).data
        return builder.load_atomic(builder.gep(data, [values[1]]), "acquire", 8)

    return types.int64(counters, types.intp), emit


@kernel
def _watch(counters: Ints, helping: bool) -> None:
    """A helper marks its task as done and waits briefly for the next; a poster, for that mark."""
    if helping:
        counters[_DONE] += 1
    for _ in range(_PATIENCE):
        if (_look(counters, _POSTED) > _look(counters, _DONE)) == helping:
            break
    for _ in range(_HEAD_START * helping):
        _look(counters, _DONE)


class _Helper:
    """A thread that does one task at a time."""

    def __init__(self) -> None:
        self._counters = np.zeros(2 * _DONE, np.int64)
        self._tasks: SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = SimpleQueue()
        threading.Thread(target=self._serve, name="shellfe", daemon=True).start()

    def _serve(self) -> None:
        while True:
            self._do(*self._tasks.get())
            _watch(self._counters, True)

    @staticmethod
    def _do(task: Callable[[], Any], outcome: Future[Any]) -> None:
        try:
            if outcome.set_running_or_notify_cancel():
                outcome.set_result(task())
        except BaseException as error:
            outcome.set_exception(error)

    def begin(self, task: Callable[[], Result]) -> Future[Result]:
        outcome: Future[Result] = Future()
        self._tasks.put((task, outcome))
        self._counters[_POSTED] += 1
        return outcome

    def wait(self, outcome: Future[Any]) -> None:
        """Let a task finish, or take it back if the thread has had no core to start it on."""
        if not outcome.cancel():
            _watch(self._counters, False)
            outcome.exception()


@functools.cache
def _idle(process: int) -> list[_Helper]:
    """The free helpers of a process; threads do not survive a fork."""
    return []


def _take(idle: list[_Helper]) -> _Helper:
    try:
        return idle.pop()
    except IndexError:
        return _Helper()


def run_together(tasks: Sequence[Callable[[], Result]]) -> list[Result]:
    """Run the tasks at once, the first on this thread, and return their results in order."""
    if len(tasks) == 1:
        return [tasks[0]()]
    idle = _idle(os.getpid())
    helpers = [_take(idle) for _ in tasks[1:]]
    outcomes = [helper.begin(task) for helper, task in zip(helpers, tasks[1:], strict=True)]
    try:
        first = tasks[0]()
    finally:
        for helper, outcome in zip(helpers, outcomes, strict=True):
            helper.wait(outcome)
        idle.extend(reversed(helpers))
    others = zip(tasks[1:], outcomes, strict=True)
    return [first, *(task() if done.cancelled() else done.result() for task, done in others)]


def in_slices(task: Callable[[slice], object], count: int, threads: int) -> None:
    """Share out a task on the items from 0 up to ``count``, in even slices."""
    edges = [count * k // threads for k in range(threads + 1)]
    run_together([functools.partial(task, slice(*pair)) for pair in pairwise(edges)])
