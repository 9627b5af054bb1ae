"""Weigh all alignments of two sequences: the best, match probabilities, entropy and samples."""

from __future__ import annotations

import argparse
import json
import math
from collections.abc import Callable, Iterator

from aligndesk.app.cli.flags import add_options, add_threads, chosen_options
from aligndesk.app.cli.streams import add_alphabet, write_text
from aligndesk.app.startup.qt_start import start_for_drawing
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.requirements import require_two
from aligndesk.core.pairwise.proba.findings import Examiner
from aligndesk.core.pairwise.proba.paths import spell
from aligndesk.core.pairwise.proba.scoring import PairOptions
from aligndesk.core.pairwise.proba.study import (
    Optimum,
    SampleOptions,
    Samples,
    Study,
    probability_text,
)
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed
from aligndesk.widgets.plots.figure_formats import figure_format


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input", metavar="IN", help="sequences, aligned or not; - is standard input"
    )
    parser.add_argument(
        "--rows",
        nargs=2,
        metavar="NAME",
        help="Two names, or numbers from 1. (default: the first two)",
    )
    add_options(parser, PairOptions)
    add_options(parser, SampleOptions)
    parser.add_argument(
        "--plot",
        metavar="OUT.svg|pdf|png",
        help="Draw the dot plot, and a histogram of any samples.",
    )
    parser.add_argument(
        "--json", action="store_true", help="Print score, log_z, entropy and the rest as JSON."
    )
    add_alphabet(parser)
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    options, sampling = chosen_options(args, PairOptions), chosen_options(args, SampleOptions)
    sequences = load_alignment(args.input, task, args.alphabet)
    pair = sequences.take(_chosen_rows(sequences, args.rows, task))
    if args.plot:
        start_for_drawing()
        from aligndesk.widgets.pair.figure import PairFigure
        from aligndesk.widgets.plots.export import export_figure

        figure_format(args.plot)  # a wrong name is refused before the work, not after it
        aligned = not sequences.looks_unaligned()
        findings = Examiner().examine(pair, options, sampling, task, aligned=aligned)
        export_figure(PairFigure(findings), args.plot)
        study, samples = findings.study, findings.samples
    else:
        optimum = Optimum.of(pair, options, task.part(0, 0.7))
        study = Study(optimum, options.temperature, task.part(0.7, 0.9, "Summing"))
        samples = study.sample(sampling, task.part(0.9, 1, "Drawing alignments"))
    text = _json(study, samples) if args.json else "\n".join(_lines(study, samples))
    write_text(text + "\n", None)


def _chosen_rows(sequences: Alignment, wanted: list[str] | None, task: Task) -> list[int]:
    names = sequences.names
    if wanted is None:
        require_two(len(names), "A pair")
        if len(names) > 2:
            task.warn(f"Took {listed(names[:2])}, the first two sequences; --rows chooses others.")
        return [0, 1]
    rows = {str(row + 1): row for row in range(len(names))}
    rows |= {name: row for row, name in reversed(list(enumerate(names)))}
    for name in wanted:
        if name not in rows:
            raise AlignDeskError(f"No sequence is called {name!r}; there are {listed(names)}.")
    return [rows[name] for name in wanted]


def _drawn(
    study: Study, samples: Samples, describe: Callable[[float, float], str]
) -> Iterator[tuple[str, str, str]]:
    """Each sample's score and log probability as `describe` puts them, and its two rows."""
    scores = samples.scores.tolist()
    texts = {score: describe(score, study.log_probability(score)) for score in set(scores)}
    return zip(
        map(texts.__getitem__, scores), *spell(study.optimum.pair, samples.paths), strict=True
    )


def _json(study: Study, samples: Samples) -> str:
    optimum = study.optimum
    summary = {
        "score": study.score,
        "log_z": study.log_z,
        "entropy": study.entropy,
        "kt": study.kt,
        "matrix": optimum.scoring.matrix.name,
        "names": optimum.pair.names,
        "rows": list(optimum.aligned(optimum.path)),
    }
    # Rows need no escaping, and the encoder would take longer over them than drawing them did.
    drawn = _drawn(study, samples, lambda s, log: f'"score": {s}, "probability": {math.exp(log)}')
    entries = ", ".join(f'{{{figures}, "rows": ["{a}", "{b}"]}}' for figures, a, b in drawn)
    return f'{json.dumps(summary)[:-1]}, "samples": [{entries}]}}'


def _lines(study: Study, samples: Samples) -> Iterator[str]:
    optimum = study.optimum
    width = max(map(len, optimum.pair.names))
    for name, text in zip(optimum.pair.names, optimum.aligned(optimum.path), strict=True):
        yield f"{name:{width}}  {text}"
    yield f"\nscoring      {optimum.scoring}, T = {study.temperature:g}"
    yield f"score        {study.score:.10g}"
    yield f"probability  {probability_text(study.log_probability(study.score))}"
    yield f"ln Z         {study.log_z:.4f}"
    yield f"entropy      {study.entropy:.4f}"
    if len(samples.scores):
        yield "\nscore\tprobability\tfirst\tsecond"
    drawn = _drawn(study, samples, lambda score, log: f"{score:.10g}\t{probability_text(log)}")
    yield from map("\t".join, drawn)
