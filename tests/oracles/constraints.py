"""Ties and fragments, straight from their definitions."""

import math
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
from hypothesis import strategies as st

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Kind, Span


def anchor(length, *places, name="a"):
    """An anchor from (row, start) pairs."""
    return Feature(name, tuple(Span(row, at, at + length) for row, at in places), Kind.ANCHOR)


def with_features(sequences, *features):
    alignment = Alignment.from_sequences(sequences)
    alignment.features = features
    return alignment


def holds(feature, alignment):
    columns = {
        tuple(alignment.columns_of(alignment.row_ids.index(row_id))[start:stop])
        for row_id, start, stop in feature.spans
    }
    return len(columns) == 1


def not_after(lengths, features):
    """The set of (x, y), each a (row, index), such that x can never be right of y."""
    nodes = [(row, index) for row, length in enumerate(lengths) for index in range(length)]
    reach = np.array([[x[0] == y[0] and x[1] <= y[1] for y in nodes] for x in nodes])
    for feature in features:
        for (p, i, stop), (q, j, _) in product(feature.spans, repeat=2):
            for step in range(stop - i):
                reach[nodes.index((p, i + step)), nodes.index((q, j + step))] = True
    for via in range(len(nodes)):
        reach |= np.outer(reach[:, via], reach[via])
    return {(nodes[x], nodes[y]) for x, y in zip(*np.nonzero(reach), strict=True)}


def is_consistent(lengths, features):
    return not any(x[0] == y[0] and x[1] > y[1] for x, y in not_after(lengths, features))


@st.composite
def families(draw, rows=5, length=12, anchors=5, letters="ADEKLW", consistent=True):
    """Random sequences with random anchors, which pay no heed to what is alike."""
    texts = draw(st.lists(st.text(letters, min_size=1, max_size=length), min_size=2, max_size=rows))
    lengths, features = list(map(len, texts)), []
    for number in range(draw(st.integers(1, anchors))):
        tied = draw(st.lists(st.integers(0, len(texts) - 1), min_size=2, max_size=3, unique=True))
        size = draw(st.integers(1, min(3, *(lengths[row] for row in tied))))
        places = [(row, draw(st.integers(0, lengths[row] - size))) for row in tied]
        new = anchor(size, *places, name=f"a{number}")
        if not consistent or is_consistent(lengths, [*features, new]):
            features.append(new)
    return with_features(texts, *features)


@cache
def dna_weight(length, matches, places):
    if 4 * matches <= length:
        return 0.0
    ways = sum(math.comb(length, n) * 3 ** (length - n) for n in range(matches, length + 1))
    return -math.log(-math.expm1(places * math.log1p(-float(Fraction(ways, 4**length)))))


def heaviest_dna_chain(first, second, least, longest=40):
    """The weight of the best chain of fragments that weigh over `least` and end in matches."""
    places = len(first) * len(second)
    best = np.zeros((len(first) + 1, len(second) + 1))
    for i, j in product(range(1, len(first) + 1), range(1, len(second) + 1)):
        best[i, j], matches = max(best[i - 1, j], best[i, j - 1]), 0
        for length in range(1, min(i, j, longest) + 1 if first[i - 1] == second[j - 1] else 0):
            matches += (same := first[i - length] == second[j - length])
            if same and (weight := dna_weight(length, matches, places)) > least:
                best[i, j] = max(best[i, j], best[i - length, j - length] + weight)
    return best[-1, -1]
