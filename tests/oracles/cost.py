"""The cost model as plainly as it can be written, and optima by brute force."""

import re
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from Bio.Align import substitution_matrices


class Model(NamedTuple):
    matrix: str = "BLOSUM62"
    gap_open: float = 6
    gap_extend: float = 10
    weighting: float = 0
    free_shift: bool = True


@cache
def _similarities(name):
    scores = substitution_matrices.load(name)
    standard = "ARNDCQEGHILKMFPSTWYV"
    return scores, max(scores[a][b] for a in standard for b in standard)


@cache
def residue_cost(matrix, a, b):
    if matrix == "unit":
        return int(a != b)
    scores, highest = _similarities(matrix)
    return float(highest - scores[a][b])


@cache
def pair_cost(first, second, model):
    columns = [(a, b) for a, b in zip(first, second, strict=True) if (a, b) != ("-", "-")]
    cost = sum(residue_cost(model.matrix, a, b) for a, b in columns if "-" not in (a, b))
    for row in zip(*columns, strict=True):
        for run in re.finditer("-+", "".join(row)):
            is_free = model.free_shift and (run.start() == 0 or run.end() == len(row))
            cost += (0 if is_free else model.gap_open) + model.gap_extend * len(run[0])
    return cost


def alignment_cost(rows, model):
    weights = pair_weights(ungapped(rows), model)
    return sum(w * pair_cost(rows[p], rows[q], model) for (p, q), w in weights.items())


def ungapped(rows):
    return tuple(row.replace("-", "") for row in rows)


@cache
def pair_optimum(first, second, model):
    return optimum((first, second), model._replace(weighting=0))


@cache
def pair_weights(sequences, model):
    pairs = list(combinations(range(len(sequences)), 2))
    if model.weighting == 0:
        return dict.fromkeys(pairs, 1)
    means = {
        (p, q): pair_optimum(sequences[p], sequences[q], model)
        / min(len(sequences[p]), len(sequences[q]))
        for p, q in pairs
    }
    low, high = min(means.values()), max(means.values())
    return {pair: 1 - model.weighting * (means[pair] - low) / high if high else 1 for pair in pairs}


def lower_bound(sequences, model):
    weights = pair_weights(sequences, model)
    return sum(w * pair_optimum(sequences[p], sequences[q], model) for (p, q), w in weights.items())


def all_alignments(sequences):
    if not any(sequences):
        yield ("",) * len(sequences)
        return
    for move in product(*((0, 1) if sequence else (0,) for sequence in sequences)):
        if any(move):
            for rest in all_alignments([s[m:] for s, m in zip(sequences, move, strict=True)]):
                yield tuple(
                    (s[:m] or "-") + r for s, m, r in zip(sequences, move, rest, strict=True)
                )


def optimum_by_enumeration(sequences, model):
    return min(alignment_cost(rows, model) for rows in all_alignments(sequences))


def optimum(sequences, model):
    """Dynamic programming over every position and every combination of the pairs' last columns."""
    weights = pair_weights(sequences, model)
    best = {(0,) * len(sequences): {((1, 1),) * len(weights): 0}}
    for at in product(*(range(len(sequence) + 1) for sequence in sequences)):
        choices = [(0, 1) if i < len(s) else (0,) for i, s in zip(at, sequences, strict=True)]
        for move in filter(any, product(*choices)):
            reached = best.setdefault(tuple(i + m for i, m in zip(at, move, strict=True)), {})
            for history, cost in best[at].items():
                after = []
                for ((p, q), weight), last in zip(weights.items(), history, strict=True):
                    column = move[p], move[q]
                    after.append(column if any(column) else last)
                    cost += weight * _step(
                        sequences[p], sequences[q], at[p], at[q], column, last, model
                    )
                reached[tuple(after)] = min(cost, reached.get(tuple(after), cost))
    return min(best[at].values())


@cache
def _step(first, second, i, j, column, last, model):
    if column == (0, 0):
        return 0
    if column == (1, 1):
        return residue_cost(model.matrix, first[i], second[j])
    at_an_end = j in (0, len(second)) if column[0] else i in (0, len(first))
    opens = column != last and not (model.free_shift and at_an_end)
    return model.gap_extend + model.gap_open * opens


@cache
def _least_through(first, second, model):
    """For each two positions, the least cost of the pair's alignments that pass through them."""
    least = {}
    for rows in all_alignments((first, second)):
        cost = pair_cost(*rows, model)
        for width in range(len(rows[0]) + 1):
            at = tuple(width - row[:width].count("-") for row in rows)
            least[at] = min(cost, least.get(at, cost))
    return least


def additional_cost(sequences, cut, model):
    return sum(
        weight * _least_through(sequences[p], sequences[q], model)[cut[p], cut[q]]
        for (p, q), weight in pair_weights(sequences, model).items()
    ) - lower_bound(sequences, model)


def random_model(random):
    matrix = random.choice(["BLOSUM62", "PAM250", "GONNET1992", "unit"])
    scale = 0.125 if matrix == "unit" else 1
    return Model(
        matrix,
        gap_open=scale * random.choice([0, 3, 6, 11.5, 25]),
        gap_extend=scale * random.choice([0, 4, 7.3, 10, 12]),
        weighting=random.choice([0, 0, 0.4, 1]),
        free_shift=random.random() < 0.5,
    )


def random_sequences(random, count, longest, shortest=1):
    """Peptides from a few letters, so that gaps pay and ties are common."""
    return tuple(
        "".join(random.choices("WLIEF", k=random.randint(shortest, longest))) for _ in range(count)
    )


def random_alignment(random, sequences, spare):
    width = max(map(len, sequences)) + spare
    rows = []
    for sequence in sequences:
        cells = dict(zip(sorted(random.sample(range(width), len(sequence))), sequence, strict=True))
        rows.append("".join(cells.get(column, "-") for column in range(width)))
    return rows
