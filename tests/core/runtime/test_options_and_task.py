from dataclasses import dataclass

import pytest

from aligndesk.core import AlignDeskError, Options, Task, option
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.options import restored


@dataclass(frozen=True, kw_only=True)
class Example(Options):
    size: int = option(3, "Size", "", minimum=1)
    share: float | None = option(None, "Share", "", minimum=0, maximum=1)
    mode: str = option("a", "Mode", "", choices=["a", "b"])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"size": 0}, "Size must be at least 1, not 0."),
        ({"size": 1.5}, "Size must be a whole number, not 1.5."),
        ({"share": 2}, "Share must be between 0 and 1, not 2.0."),
        ({"share": float("nan")}, "Share must be a number, not nan."),
        ({"mode": "c"}, "Mode must be one of a, b, not 'c'."),
    ],
)
def test_a_bad_value_is_named(values, message):
    with pytest.raises(AlignDeskError) as raised:
        Example(**values)
    assert str(raised.value) == message


def test_stored_options_keep_what_is_still_valid():
    assert restored(Example, {"size": -1, "mode": "b", "gone": 1}) == Example(mode="b")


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
