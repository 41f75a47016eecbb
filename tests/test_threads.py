"""Tasks run together, each exactly once, whatever else the threads are doing."""

import functools
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from shellfe._compiled.threads import in_slices, run_together


def test_tasks_run_at_the_same_time():
    meeting = threading.Barrier(3, timeout=30)
    assert sorted(run_together([meeting.wait] * 3)) == [0, 1, 2]


def test_callers_on_several_threads_get_their_own_results_once():
    def caller(first):
        done, numbers = [], range(first, first + 3)
        tasks = [functools.partial(lambda n: done.append(n) or n, n) for n in numbers]
        ordered = all(run_together(tasks) == list(numbers) for _ in range(50))
        return ordered, len(done)

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(caller, (0, 10, 20))) == [(True, 150)] * 3


@pytest.mark.parametrize("faulty", [0, 1])
def test_an_error_reaches_the_caller_and_spoils_no_later_call(faulty):
    meeting = threading.Barrier(2, timeout=30)
    tasks = [functools.partial(lambda k: (meeting.wait(), 1 / (k - faulty)), k) for k in (0, 1)]
    with pytest.raises(ZeroDivisionError):
        run_together(tasks)
    assert run_together([lambda: "a", lambda: "b"]) == ["a", "b"]


@pytest.mark.parametrize(("count", "threads"), [(10, 1), (10, 3), (2, 5), (0, 2)])
def test_slices_cover_every_item_once(count, threads):
    visits = np.zeros(count)
    in_slices(lambda part: np.add(visits[part], 1, out=visits[part]), count, threads)
    assert visits.tolist() == [1] * count
