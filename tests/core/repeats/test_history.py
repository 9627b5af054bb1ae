import random
from itertools import permutations

import pytest
from Bio.Seq import translate

from aligndesk.core.repeats.study import RepeatStudy
from aligndesk.core.runtime.task import Task
from tests.oracles.tandem import edit_distance, replayed_cost


@pytest.mark.parametrize("budget", [30_000, 5_000_000])
@pytest.mark.parametrize("prices", [(1, 1, 1), (0.5, 1.25, 0.75), (0.25, 0.5, 4)])
def test_every_history_replays_to_both_successions_at_the_stated_cost(study, prices, budget):
    duplication, excision, change = prices
    rng = random.Random(3)
    letters = ["T", "U", "K", "M", "B", "A", "G", "F2", "Z2"]
    lines = ["".join(rng.choices(letters, k=rng.randint(1, 11))) for _ in range(12)]
    text = "\n".join([*lines, "TKMB", "TMKA"])
    typed = study(
        text, duplication_cost=duplication, excision_cost=excision, mutation_cost=change, budget=1
    )
    found = RepeatStudy(typed.isolates, typed.locus, budget, Task(1))

    def mutation(old, new):
        return change * edit_distance(translate(old), translate(new))

    for i, j in permutations(range(len(found.names)), 2):
        history = found.history(i, j)
        for row, k in zip(history.alignment, (i, j), strict=True):
            assert tuple(filter(None, row)) == found.isolates[k].repeats
        assert replayed_cost(history, mutation, duplication, excision) == found.distances[i, j]
        assert sum(e.cost for events in history.branches for e in events) == found.distances[i, j]


def test_events_are_told_in_order_of_time(study):
    history = study("TKBUG\nTKBUKAUKBUG").history(0, 1)
    assert not history.branches[0]
    kinds = [event.kind for event in history.branches[1]]
    assert sorted(kinds) == ["duplication", "duplication", "silent mutation"]
    assert history.branches[1][0].text == "duplication of KBU at 2–4"


def test_neighbouring_repeats_are_excised_together(study):
    (event,) = study("YGFMBQBLPO\nYGFMO", duplication_cost=9).history(0, 1).branches[1][-1:]
    assert event.kind == "excision"
    assert [event.row[column] for column in event.columns] == [None] * int(event.cost)
    assert event.cost > 1
