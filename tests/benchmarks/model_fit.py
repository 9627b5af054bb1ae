"""Fitting the constants of the aligner's pair models, and checking them on other families.

    python -m tests.benchmarks.model_fit "conservative protein" --rounds 2 --half odd

The cases of each set are sorted by name. The even ones are fitted and the odd ones held out, or
the other way round. A round moves all constants at once, by the rows of a Hadamard matrix, so that
each run informs every constant. A constant then takes its step only if the gain is at least two
standard errors over the families. The result is printed, for `CONSTANTS` in the model's module.
"""

import argparse
import math
from functools import cache

import numpy as np

from aligndesk.core import read
from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.pairwise.posterior import model
from aligndesk.core.runtime.task import Task
from tests.benchmarks._harness import figure, shared
from tests.helpers import run

# For each model, the method that it is judged by, and the sets with a pattern for their cases.
TRAINING = {
    "protein": ("auto", {"sabre": "*", "bali3": "*"}),
    "enriched protein": ("auto", {"sabre": "*", "bali3": "*"}),
    "conservative protein": ("progressive", {"bali3": "*", "balifam1000": "*"}),
    "nucleotide": ("auto", {"bralibase2": "*", "partial": "rrna*"}),
    "gene": ("auto", {"partial": "gene*"}),
    "conservative nucleotide": ("progressive", {"bralibase2": "*", "partial": "[grv]*"}),
}
# The step of each constant. Those in `FACTORS` are multiplied by the exponential of theirs.
STEPS = {
    "beta": 0.012, "chance": 0.012, "gaps.open": 0.2, "gaps.extend": 0.035, "gaps.long_open": 0.5,
    "gaps.long_extend": 0.008, "gaps.flank_extend": 0.06, "gaps.long_flank": 0.6,
    "context.core": 0.008, "context.strand": 0.012, "context.half_turn": 0.012,
    "context.helix": 0.006, "context.beside_gap": 0.25, "context.in_gap": 0.6,
}  # fmt: skip
FACTORS = {"gaps.open", "gaps.long_open", "gaps.long_flank"}
SIGNIFICANT = 2  # standard errors


@cache
def split(data, pattern, half):
    """The sequences and the reference of every second case."""
    names = sorted(path.name for path in shared(f"data/{data}/ref").glob(pattern))
    folder = shared(f"data/{data}")
    return [(read(folder / "in" / n), read(folder / "ref" / n)) for n in names[half == "odd" :: 2]]


def moved(constants, name, steps):
    """The constants with the one at a dotted `name` moved by that many of its steps."""

    def replaced(record, field, *inner):
        value, change = getattr(record, field), steps * STEPS[name]
        if inner:
            return record._replace(**{field: replaced(value, *inner)})
        return record._replace(
            **{field: value * math.exp(change) if name in FACTORS else value + change}
        )

    return replaced(constants, *name.split("."))


def scores(kind, constants, half, sets):
    """For each set, the SP and TC of each of its cases under these constants."""
    released, task = model.CONSTANTS[kind], Task(on_warning=lambda _: None)
    model.CONSTANTS[kind] = constants
    model.model_for.cache_clear()
    try:
        found = {}
        for data, pattern in sets.items():
            results = [
                compare_alignments(
                    run(TRAINING[kind][0], given).alignment, truth, core=True, task=task
                )
                for given, truth in split(data, pattern, half)
            ]
            found[data] = np.array([(each.sp, each.tc) for each in results])
        return found
    finally:
        model.CONSTANTS[kind] = released
        model.model_for.cache_clear()


def improved(constants, score):
    """One round. `score` gives each case's share of the objective under some constants."""
    names = [n for n in STEPS if any(constants.context) or not n.startswith("context")]
    design = np.ones((1, 1))
    while len(design) <= len(names):
        design = np.block([[design, design], [design, -design]])
    design, results = design[:, 1 : len(names) + 1], []
    for signs in design:
        trial = constants
        for name, sign in zip(names, signs.tolist(), strict=True):
            trial = moved(trial, name, sign)
        results.append(score(trial))
    for name, gains in zip(names, design.T @ np.array(results) / len(design), strict=True):
        gain, error = gains.sum(), gains.std() * math.sqrt(len(gains))
        figure(f"  {name}", f"{gain:+.4f} ± {error:.4f} for a step up")
        if abs(gain) > SIGNIFICANT * error:
            constants = moved(constants, name, math.copysign(1, gain))
    return constants


def fit(kind, half="even", rounds=1, sets=None):
    """Every set weighs the same in the objective, and so do SP and TC."""
    sets, constants = sets or TRAINING[kind][1], model.CONSTANTS[kind]

    def score(trial):
        found = scores(kind, trial, half, sets).values()
        return np.concatenate([each.mean(axis=1) / len(each) / len(sets) for each in found])

    for _ in range(rounds):
        constants = improved(constants, score)
    for title, which in (("fitted", half), ("held out", "odd" if half == "even" else "even")):
        before, after = (scores(kind, c, which, sets) for c in (model.CONSTANTS[kind], constants))
        for data in sets:
            means = (*before[data].mean(axis=0), *after[data].mean(axis=0))
            figure(
                f"{data}, {title}", "SP / TC from {:.4f} / {:.4f} to {:.4f} / {:.4f}".format(*means)
            )
    figure(kind, constants)
    return constants


def proteins_on_sabre():
    """A quick check that the released constants are near the best for distant proteins."""
    fit("protein", sets={"sabre": "*"})


PARTS = (proteins_on_sabre,)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("kind", choices=TRAINING)
    parser.add_argument("--half", choices=("even", "odd"), default="even", help="the half to fit")
    parser.add_argument("--rounds", type=int, default=1)
    fit(**vars(parser.parse_args()))
