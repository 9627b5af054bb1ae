"""Fitting the ten weights of `align --method structure` to HOMSTRAD, and cross-validating them.

The weights maximise ln Z with the odds of the reference's pairs raised, less ln Z without. That
lies between the likelihood of the references and the expected accuracy, and its gradient is the
difference of each feature's two expectations. `weights` prints what belongs in
`core/msa/structural/matching.py`.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from aligndesk.core.io.structures.reading import read_chains
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.msa.consistency.engine import ConsistencySettings
from aligndesk.core.msa.structural.engine import align_structures
from aligndesk.core.msa.structural.matching import StructurePair, StructureWeights
from aligndesk.core.msa.structural.shapes import shape_of
from aligndesk.core.pairwise.posterior.model import model_for
from aligndesk.core.pairwise.posterior.profiles import profile_of, sequence_counts
from aligndesk.core.structure.mapping import as_rows
from tests.benchmarks._harness import figure, shared
from tests.helpers import script, unwarned

BOOST = 3.0  # the logarithm of what the odds of a reference pair are raised by
PAIRS_PER_FAMILY = 4
FOLDS = 5


class Family(NamedTuple):
    chains: list
    reference: dict


def families():
    read_fasta = script(shared("tools/accuracy.py")).read_fasta
    return [
        Family(
            read_chains([folder], unwarned()), read_fasta(folder.parents[1] / "ref" / folder.name)
        )
        for folder in sorted(shared("data/homstrad/in").iterdir())
    ]


def examples(family):
    """A few pairs of a family's chains, each with the positions that the reference pairs."""
    model = model_for(Alphabet.PROTEIN)
    reference = Alignment.from_sequences([family.reference[each.name] for each in family.chains])
    operands = [
        (profile_of(sequence_counts(codes, model.alphabet), model), shape_of(chain))
        for codes, chain in zip(as_rows(family.chains).sequence_codes(), family.chains, strict=True)
    ]
    pairs = np.random.default_rng(0).permutation(list(combinations(range(len(operands)), 2)))
    return [
        (
            StructurePair(operands[a], operands[b], model),
            np.intersect1d(reference.columns_of(a), reference.columns_of(b), True, True)[1:],
        )
        for a, b in pairs[:PAIRS_PER_FAMILY]
    ]


def fit_pass(cases, start):
    """The best weights for cases of a pair, its features and its true matches."""

    def objective(weights):
        value, gradient = 0.0, np.zeros(len(weights))
        for pair, features, true in cases:
            odds = pair.odds(features, StructureWeights(*weights.tolist()))
            raised = odds.copy()
            raised[true] *= math.exp(BOOST)
            for sign, each in ((1, raised), (-1, odds)):
                (rows, columns, probabilities), log_z = pair.matches(each)
                at = [np.broadcast_to(plane, odds.shape)[rows, columns] for plane in features]
                value += sign * log_z / len(true[0])
                gradient += sign * (np.array(at) * probabilities).sum(axis=1) / len(true[0])
        return value / len(cases), gradient / len(cases)

    return StructureWeights(*maximise(objective, np.array(start, float)).round(3).tolist())


def maximise(objective, point, steps=25):
    """BFGS with backtracking."""
    inverse_hessian = 5 * np.eye(len(point))
    value, gradient = objective(point)
    for _ in range(steps):
        step = inverse_hessian @ gradient
        step /= max(1, np.abs(step).max())
        while (found := objective(point + step))[0] <= value:
            step /= 3
            if np.abs(step).max() < 1e-3:
                return point
        change = gradient - found[1]
        if (curvature := change @ step) > 0:
            mixing = np.eye(len(point)) - np.outer(step, change) / curvature
            inverse_hessian = mixing @ inverse_hessian @ mixing.T + np.outer(step, step) / curvature
        point, (value, gradient) = point + step, found
    return point


def fit(training):
    """The weights of both passes, from a start that knows nothing of structures."""
    pairs = [each for family in training for each in examples(family)]
    first = fit_pass([(pair, pair.features, true) for pair, true in pairs], [0] * 4)
    cases = []
    for pair, true in pairs:
        draft, _ = pair.matches(pair.odds(pair.features, first))
        cases.append((pair, pair.features + pair.superposed_features(draft), true))
    return first, fit_pass(cases, first)


def weights():
    for name, fitted in zip(("FIRST_PASS", "SECOND_PASS"), fit(families()), strict=True):
        figure(name, fitted)


def cross_validation():
    """Each family is aligned with weights that were fitted without it."""
    score, everything, scores = script(shared("tools/accuracy.py")).score, families(), []
    for fold in range(FOLDS):
        fitted = fit([each for n, each in enumerate(everything) if n % FOLDS != fold])
        for family in everything[fold::FOLDS]:
            rows = as_rows(family.chains)
            aligned, _ = align_structures(rows, ConsistencySettings(64), unwarned(), fitted)
            scores.append(score(dict(zip(aligned.names, aligned, strict=True)), family.reference))
    sp, tc = np.mean(scores, axis=0)
    figure(f"{FOLDS}-fold cross-validation", f"SP {sp:.4f}, TC {tc:.4f}", "0.895 / 0.785")


PARTS = (weights, cross_validation)
