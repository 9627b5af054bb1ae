"""Weigh all alignments of two sequences: the best, match probabilities, entropy and samples."""

from __future__ import annotations

import argparse
import json
import math
from collections.abc import Callable, Iterator

from aligndesk.app.cli.flags import add_options, add_threads, chosen_options
from aligndesk.app.cli.streams import add_alphabet, write_text
from aligndesk.app.startup.qt_start import start_for_drawing
from aligndesk.core.api.pair import chosen_pair
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.pairwise.proba.findings import Findings, PairAnalyser, ReferenceAgreement
from aligndesk.core.pairwise.proba.paths import gapped_rows
from aligndesk.core.pairwise.proba.scoring import PairOptions
from aligndesk.core.pairwise.proba.study import (
    Optimum,
    PairStudy,
    SampleOptions,
    Samples,
    probability_text,
)
from aligndesk.core.runtime.task import Task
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
        "--probabilities",
        metavar="OUT.tsv|csv",
        help="Write the probability of every match above 0.001 as a table.",
    )
    parser.add_argument(
        "--shuffled",
        action="store_true",
        help="Also weigh the sequences with their residues shuffled, as a null model.",
    )
    parser.add_argument(
        "--reference",
        metavar="ALN",
        help="Say what share of this alignment's matches the optimum and each sample have.",
    )
    parser.add_argument(
        "--plot",
        metavar="OUT.svg|pdf|png",
        help="Draw the dot plot, with plots of any samples and the null model.",
    )
    parser.add_argument(
        "--json", action="store_true", help="Print score, log_z, entropy and the rest as JSON."
    )
    add_alphabet(parser)
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    options, sampling = chosen_options(args, PairOptions), chosen_options(args, SampleOptions)
    if args.plot:
        figure_format(args.plot)  # a wrong name is refused before the work, not after it
    sequences = load_alignment(args.input, task, args.alphabet)
    reference = load_alignment(args.reference, task) if args.reference else None
    pair, aligned = chosen_pair(sequences, args.rows, reference, task)
    agreement = shuffled = None
    if args.plot or args.probabilities or args.shuffled or args.reference:
        findings = PairAnalyser().examine(
            pair, options, sampling, task, aligned=aligned, shuffled=args.shuffled
        )
        _write_files(findings, args)
        study, samples = findings.study, findings.samples
        agreement = findings.agreement if args.reference else None
        shuffled = findings.shuffled.study if findings.shuffled else None
    else:  # without the match probabilities, which would take twice as long again
        optimum = Optimum.of(pair, options, task.part(0, 0.7))
        study = PairStudy(optimum, options.temperature, task.part(0.7, 0.9, "Summing"))
        samples = study.sample(sampling, task.part(0.9, 1, "Drawing alignments"))
    if args.probabilities != "-":
        found = study, samples, agreement, shuffled
        write_text((_json(*found) if args.json else "\n".join(_lines(*found))) + "\n", None)


def _write_files(findings: Findings, args: argparse.Namespace) -> None:
    if args.probabilities:
        write_text(findings.match_table(args.probabilities), args.probabilities)
    if args.plot:
        start_for_drawing()
        from aligndesk.widgets.pair.figure import PairFigure
        from aligndesk.widgets.plots.export import export_figure

        export_figure(PairFigure(findings), args.plot)


def _drawn(
    study: PairStudy, samples: Samples, describe: Callable[[float, float], str]
) -> Iterator[tuple[str, str, str]]:
    """Each sample's score and log probability as `describe` puts them, and its two rows."""
    scores = samples.scores.tolist()
    texts = {score: describe(score, study.log_probability(score)) for score in set(scores)}
    return zip(
        map(texts.__getitem__, scores), *gapped_rows(study.optimum.pair, samples.paths), strict=True
    )


def _json(
    study: PairStudy,
    samples: Samples,
    agreement: ReferenceAgreement | None,
    shuffled: PairStudy | None,
) -> str:
    optimum = study.optimum
    summary: dict[str, object] = {
        "score": study.score,
        "log_z": study.log_z,
        "entropy": study.entropy,
        "kt": study.kt,
        "matrix": optimum.scoring.matrix.name,
        "names": optimum.pair.names,
        "rows": list(optimum.aligned(optimum.path)),
    }
    if agreement:
        summary["agreement"] = {"optimal": agreement.optimal, "samples": agreement.samples.tolist()}
    if shuffled:
        summary["shuffled"] = {
            "score": shuffled.score,
            "log_z": shuffled.log_z,
            "entropy": shuffled.entropy,
        }
    # Rows need no escaping, and the encoder would take longer over them than drawing them did.
    drawn = _drawn(study, samples, lambda s, log: f'"score": {s}, "probability": {math.exp(log)}')
    entries = ", ".join(f'{{{figures}, "rows": ["{a}", "{b}"]}}' for figures, a, b in drawn)
    return f'{json.dumps(summary)[:-1]}, "samples": [{entries}]}}'


def _lines(
    study: PairStudy,
    samples: Samples,
    agreement: ReferenceAgreement | None,
    shuffled: PairStudy | None,
) -> Iterator[str]:
    optimum = study.optimum
    width = max(map(len, optimum.pair.names))
    for name, text in zip(optimum.pair.names, optimum.aligned(optimum.path), strict=True):
        yield f"{name:{width}}  {text}"
    yield f"\nscoring      {optimum.scoring}, T = {study.temperature:g}"
    yield f"score        {study.score:.10g}"
    yield f"probability  {probability_text(study.log_probability(study.score))}"
    yield f"ln Z         {study.log_z:.4f}"
    yield f"entropy      {study.entropy:.4f}"
    if agreement:
        yield f"agreement    {agreement.optimal:.4f}"
    if shuffled:
        yield f"shuffled     score {shuffled.score:.10g}, entropy {shuffled.entropy:.4f}"
    if len(samples.scores):
        yield "\nscore\tprobability\tfirst\tsecond" + ("\tagreement" if agreement else "")
    drawn = _drawn(study, samples, lambda score, log: f"{score:.10g}\t{probability_text(log)}")
    lines = map("\t".join, drawn)
    yield from map("{}\t{:.4f}".format, lines, agreement.samples) if agreement else lines
