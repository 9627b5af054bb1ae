"""The tandem-repeat distance by brute force: every event, one at a time, on whole strings."""

from itertools import product

import numpy as np


def edit_distance(one, other):
    row = list(range(len(other) + 1))
    for i, a in enumerate(one):
        above, row = row, [i + 1]
        for j, b in enumerate(other):
            row.append(min(above[j] + (a != b), above[j + 1] + 1, row[j] + 1))
    return row[-1]


class Universe:
    """Every string of up to `longest` letters, and every event that leads from one to another."""

    def __init__(self, letters, longest):
        strings = [s for n in range(longest + 1) for s in product(range(letters), repeat=n)]
        self.number = {string: k for k, string in enumerate(strings)}
        duplication, excision = letters * letters, letters * letters + 1
        events, self.firsts = [], []
        for string in strings:
            self.firsts.append(len(events))
            events.append((self.number[string], 0))  # staying as it is
            for i, own in enumerate(string):
                head, tail = string[:i], string[i + 1 :]
                events.append((self.number[head + tail], excision))
                events += [
                    (self.number[*head, x, *tail], own * letters + x) for x in range(letters)
                ]
                for stop in range(i + 1, min(len(string), i + longest - len(string)) + 1):
                    events.append((self.number[string[:stop] + string[i:]], duplication))
        self.results, self.kinds = np.array(events).T.copy()

    def ancestor_costs(self, string, mutation, duplication, excision):
        """The least cost of deriving `string` from each string, by relaxing until nothing moves."""
        prices = np.append(np.ravel(mutation), [duplication, excision])[self.kinds]
        costs = np.full(len(self.number), np.inf)
        costs[self.number[string]] = 0
        while True:
            lower = np.minimum.reduceat(prices + costs[self.results], self.firsts)
            if np.array_equal(lower, costs):
                return costs
            costs = lower


def replayed_cost(history, mutation, duplication, excision):
    """What a history costs, after checking that each row follows from the last by its event."""
    total = 0
    for events in history.branches:
        before = [repeat.dna for repeat in history.ancestor if repeat]
        for event in events:
            after = [repeat.dna for repeat in event.row if repeat]
            size, starts = abs(len(after) - len(before)), range(len(before))
            if event.kind == "duplication":
                assert size
                assert any(after == before[: i + size] + before[i:] for i in starts)
                total += duplication
            elif event.kind == "excision":
                assert any(after == before[:i] + before[i + size :] for i in starts)
                total += excision * size
            else:
                ((old, new),) = [
                    pair for pair in zip(before, after, strict=True) if len(set(pair)) > 1
                ]
                total += mutation(old, new)
            before = after
    return total
