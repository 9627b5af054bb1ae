import pytest

from aligndesk.core import Task
from aligndesk.core.runtime.errors import Cancelled


@pytest.mark.parametrize("threads", [1, 3])
def test_map_keeps_the_order_and_reports_within_its_part(threads):
    seen = []
    task = Task(threads, lambda fraction, _: seen.append(fraction))
    assert task.part(0.5, 1).map(str, range(4)) == ["0", "1", "2", "3"]
    assert seen == [0.5, 0.625, 0.75, 0.875, 1]


@pytest.mark.parametrize("threads", [1, 3])
def test_cancelling_stops_a_map(threads):
    task, started = Task(threads), []
    with pytest.raises(Cancelled):
        task.map(lambda item: (task.cancel(), started.append(item)), range(100))
    assert len(started) <= threads


def test_steps_and_rounds_divide_their_task_and_a_quiet_one_reports_nothing():
    seen = []
    task = Task(2, lambda fraction, _: seen.append(fraction))
    task.step(1, 4).report(1)
    task.round(1, 0.5).report(1)
    task.quiet().report(1)
    assert seen == [0.25, 0.5, 0.5, 0.75]
    assert (task.quiet().threads, task.serial().threads) == (2, 1)
