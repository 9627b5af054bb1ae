"""Finding each sequence's nearest relative, and matching the two directly.

A profile averages over its members, so it cannot tell that a sequence is a copy or a piece of one
of them. An index of words finds such a member, as in CD-HIT (Li and Godzik 2006). A sequence looks
up its rarest words first, within a fixed budget, so the time is about linear in the input.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.matching import probable_matches
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import profile_of, sequence_counts
from aligndesk.core.pairwise.posterior.seeds import sampled_words, word_length
from aligndesk.core.runtime.arrays import F64x1, I32x1, I64x1, U8x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_MOST_WORDS = 2_000_000  # of a larger input, a sample of the words is indexed
_FEW_WORDS = 12  # fewer shared words than this may be chance
_QUERIES_PER_CALL = 1_000

# The identities from which a relative starts to count, and from which it counts as much as the
# whole profile. Beyond that, its weight grows steeply.
_PROTEIN_IDENTITIES, _NUCLEOTIDE_IDENTITIES = (0.3, 0.5), (0.6, 0.75)
_SHORT_OVERLAP = 8  # mismatches that are added to any pair, so that a chance overlap counts little
_COPY_WEIGHT = 1_000.0


class Relatives(NamedTuple):
    """For each sequence, the index of its nearest relative or -1, and their estimated identity."""

    nearest: I64x1
    identity: F64x1


class _WordIndex(NamedTuple):
    """The sequences that have word `w` are `owners[starts[w]:starts[w + 1]]`, in rising order."""

    starts: I64x1
    owners: I32x1
    word_starts: I64x1  # sequence `s` has the words `words[word_starts[s]:word_starts[s + 1]]`
    words: I32x1


def nearest_relatives(
    sequences: Sequence[U8x1], limits: I64x1, alphabet: Alphabet, task: Task, lookups: int = 8_000
) -> Relatives:
    """For each sequence `s`, the one among the first `limits[s]` that has most of its words.

    A sequence reads about `lookups` entries of the index.
    """
    lengths = np.array([len(codes) for codes in sequences], np.int64)
    span = word_length(int(lengths.max(initial=1)), alphabet.size)
    index = _word_index(sequences, alphabet.size, span, _MOST_WORDS / (lengths.sum() + 1), task)
    nearest, shared = np.full(len(sequences), -1), np.zeros(len(sequences))
    for start in range(0, len(sequences), _QUERIES_PER_CALL):
        task.check()
        _search(index, limits, lengths, start, lookups, nearest, shared)
    identity = (shared / np.maximum(np.diff(index.word_starts), _FEW_WORDS)) ** (1 / span)
    first_copies: dict[bytes, int] = {}
    for number, codes in enumerate(sequences):  # a sample of words may not single out a copy
        if (copy := first_copies.setdefault(codes.tobytes(), number)) < limits[number]:
            nearest[number], identity[number] = copy, 1
    return Relatives(nearest, identity)


def direct_matches(relative: U8x1, sequence: U8x1, model: PairModel, task: Task) -> Matches:
    """The matches of two sequences, weighted by how far they should outweigh a profile's."""
    if (exact := exact_matches(relative, sequence)) is not None:
        return exact
    first, second = (
        profile_of(sequence_counts(codes, model.alphabet), model) for codes in (relative, sequence)
    )
    matches = probable_matches(first, second, model, task)
    chain = matches.chain()
    own, theirs = relative[chain.first], sequence[chain.second]
    known = chain.weight * (np.maximum(own, theirs) < model.alphabet.size)
    identity = known[own == theirs].sum() / (known.sum() + _SHORT_OVERLAP)
    least, level = _NUCLEOTIDE_IDENTITIES if model.alphabet.is_nucleotide else _PROTEIN_IDENTITIES
    trust = (max(identity - least, 0) / (level - least)) ** 3
    return matches._replace(weight=matches.weight * np.float32(trust))


def exact_matches(relative: U8x1, sequence: U8x1) -> Matches | None:
    """The matches of a copy or a piece of `relative`, unless the piece fits in several places."""
    text, piece = relative.tobytes(), sequence.tobytes()
    if (start := text.find(piece)) < 0 or start != text.rfind(piece):
        return None
    positions = np.arange(len(piece), dtype=np.int32)
    return Matches(positions + start, positions, np.full(len(piece), _COPY_WEIGHT, np.float32))


def _word_index(
    sequences: Sequence[U8x1], size: int, span: int, share: float, task: Task
) -> _WordIndex:
    keys = [np.empty(0, np.int64)]
    for number, codes in enumerate(sequences):
        task.check()
        keys.append(sampled_words(codes, size, span, min(float(share), 1.0))[0] << 31 | number)
    return _WordIndex(*_index_sorted(np.sort(np.concatenate(keys)), len(sequences)))


@kernel
def _index_sorted(keys: I64x1, count: int) -> tuple[I64x1, I32x1, I64x1, I32x1]:
    """A key holds a word's hash above the 31 bits of a sequence's number."""
    starts, owners = np.empty(len(keys) + 1, np.int64), np.empty(len(keys), np.int32)
    word_starts, entries, distinct = np.zeros(count + 2, np.int64), 0, 0
    for k in range(len(keys)):
        if k == 0 or keys[k] >> 31 != keys[k - 1] >> 31:
            starts[distinct] = entries
            distinct += 1
        if k == 0 or keys[k] != keys[k - 1]:
            owners[entries] = keys[k] & (1 << 31) - 1
            word_starts[owners[entries] + 2] += 1
            entries += 1
    starts[distinct] = entries
    for owner in range(count):
        word_starts[owner + 2] += word_starts[owner + 1]
    words = np.empty(entries, np.int32)
    for word in range(distinct):
        for owner in owners[starts[word] : starts[word + 1]]:
            words[word_starts[owner + 1]] = word
            word_starts[owner + 1] += 1
    return starts[: distinct + 1], owners, word_starts[: count + 1], words


@kernel
def _search(
    index: _WordIndex,
    limits: I64x1,
    lengths: I64x1,
    start: int,
    lookups: int,
    nearest: I64x1,
    shared: F64x1,
) -> None:
    """Fill in the nearest relatives of some sequences, and the number of words that they share."""
    starts, owners, word_starts, all_words = index
    hits, touched = np.zeros(len(limits), np.int32), np.empty(len(limits) + 1, np.int32)
    for query in range(start, min(start + _QUERIES_PER_CALL, len(limits))):
        words, limit = all_words[word_starts[query] : word_starts[query + 1]], limits[query]
        found, read, useful, rarest = 0, 0, 0, 1
        # Each round reads the words that up to four times as many sequences have.
        while rarest <= len(limits) and limit > 0 and (read < lookups or useful < _FEW_WORDS):
            for word in words:
                if rarest <= starts[word + 1] - starts[word] < 4 * rarest:
                    useful += owners[starts[word]] < limit
                    for entry in range(starts[word], starts[word + 1]):
                        owner = np.uint32(owners[entry])  # unsigned: no wrap-around
                        if owner >= limit:
                            break
                        touched[found] = owner
                        found += hits[owner] == 0
                        hits[owner] += 1
                        read += 1
                    if read >= lookups and useful >= _FEW_WORDS:
                        break
            rarest *= 4
        best, most = -1, (0, 0)
        for other in touched[:found]:
            merit = int(hits[other]), -abs(lengths[other] - lengths[query])
            if merit > most:
                best, most = other, merit
            hits[other] = 0
        if best >= 0:
            at, nearest[query] = word_starts[best], best
            for word in words:  # both lists of words rise
                while at + 1 < word_starts[best + 1] and all_words[at] < word:
                    at += 1
                shared[query] += all_words[at] == word
