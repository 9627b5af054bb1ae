"""Align sequences, or add them to an alignment."""

from __future__ import annotations

import argparse
import json
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from aligndesk.app.cli.batch import process_many
from aligndesk.app.cli.console import say
from aligndesk.app.cli.flags import add_genetic_code, add_reference, add_structures, add_threads
from aligndesk.app.cli.method_flags import add_method_flags, chosen_parameters
from aligndesk.app.cli.streams import add_alphabet, add_output, write_alignment, write_text
from aligndesk.core.api.aligning import Request, add_constraints
from aligndesk.core.api.structures import with_structures
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.structures.reading import is_structure_name, read_chains
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.requirements import require_alignable
from aligndesk.core.msa.ensemble import ensemble_members, member_task
from aligndesk.core.msa.external.programs import PROGRAMS
from aligndesk.core.msa.method import Result
from aligndesk.core.msa.registry import DEFAULT_METHOD, available_methods, find_method
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.names import uncompressed_name
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted
from aligndesk.core.structure.mapping import as_rows


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="IN",
        help="sequences, or a folder of PDB or mmCIF files; - is standard input",
    )
    add_output(parser)
    parser.add_argument(
        "--out-dir",
        type=Path,
        metavar="DIR",
        help="Write each input's result here, under its name.",
    )
    parser.add_argument(
        "--method",
        metavar="M",
        help=f"One of {', '.join(available_methods())}. (default: {DEFAULT_METHOD}, repeats "
        "with --repeats, or structure with --structures)",
    )
    parser.add_argument(
        "--add",
        metavar="FILE",
        help="Add these sequences to the alignment IN, keeping its columns.",
    )
    add_reference(parser)
    add_structures(parser)
    parser.add_argument(
        "--keep-length",
        action="store_true",
        help="With --reference or --add: add no column, and report the insertions instead.",
    )
    parser.add_argument(
        "--codons",
        action="store_true",
        help="Align coding DNA by codons, finding each row's strand, frame and frameshifts.",
    )
    add_genetic_code(parser)
    parser.add_argument(
        "--flip",
        action="store_true",
        help="Reverse-complement the sequences that look like the other strand.",
    )
    parser.add_argument(
        "--ensemble",
        type=int,
        metavar="N",
        help="Write N alternative alignments, from perturbed models and guide trees: "
        "-o x.aln gives x.1.aln and so on, and a folder gets them under the input's name.",
    )
    parser.add_argument("--report", metavar="FILE.json", help="Write how the result came about.")
    add_alphabet(parser)
    add_threads(parser)
    _add_constraint_flags(parser)
    add_method_flags(parser, available_methods())


def _add_constraint_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("constraints")
    group.add_argument(
        "--anchors",
        metavar="FILE",
        help="Residues that must be aligned, in DIALIGN's format: two sequences, the start in "
        "each and the length on every line.",
    )
    group.add_argument(
        "--repeats", metavar="FILE", help="GFF3, or a table of sequence, start, end and type."
    )
    group.add_argument(
        "--repeat-alignment",
        action="append",
        default=[],
        metavar="FILE",
        help="An alignment of the copies of a repeat type; give it once for each type. "
        "(default: computed)",
    )


def run(args: argparse.Namespace, task: Task) -> int:
    implied = "repeats" if args.repeats else "structure" if args.structures else DEFAULT_METHOD
    args.method = args.method or implied
    _check_usage(args)
    method = find_method(args.method)
    parameters = chosen_parameters(args, available_methods(), task)

    methods = [method] if args.ensemble is None else ensemble_members(method, args.ensemble)
    code = args.genetic_code if args.codons else None
    new = load_alignment(args.add, task, args.alphabet) if args.add else None
    growing = (args.reference, args.annotation, new, args.keep_length)
    requests = [Request(each, parameters, code, args.flip, *growing) for each in methods]

    def process(source: str, target: str | None, task: Task) -> dict[str, Any]:
        start = time.perf_counter()
        sequences = _read(source, args, task)
        add_constraints(
            sequences, args.method, args.anchors, args.repeats, args.repeat_alignment, task
        )
        if args.ensemble:
            paths = _numbered(source, target, args)
            result = _write_ensemble(sequences, requests, paths, args.format, task)
        else:
            result = requests[0].run(sequences, task)
            if args.reference or args.codons:  # genes and marks belong to the report, not the file
                result.alignment.features = tuple(
                    f for f in result.alignment.features if not f.type
                )
            write_alignment(result.alignment, target, args.format, task)
        if not args.report:
            for name, insertions in result.report.get("insertions", {}).items():
                task.warn(f"Insertions taken out of {name}: {', '.join(insertions)}")
        return {
            "method": "add" if args.add else "reference" if args.reference else method.name,
            "parameters": {} if args.reference else asdict(parameters),
            "summary": result.summary,
            "sequences": len(result.alignment),
            "columns": result.alignment.width,
            "seconds": round(time.perf_counter() - start, 3),
            **result.report,
        }

    if args.out_dir:
        report = process_many(args.inputs, args.out_dir, process, task)
        status = int(any("error" in each for each in report.values()))
    else:
        report, status = process(args.inputs[0], args.output, task), 0
        if report["summary"]:
            say(report["summary"])
    if args.report:
        write_text(json.dumps(report, indent=2) + "\n", args.report)
    return status


def _check_usage(args: argparse.Namespace) -> None:
    if args.out_dir and (args.output or "-" in args.inputs):
        args.usage_error("--out-dir takes named files, and no -o")
    if len(args.inputs) > 1 and not args.out_dir and not all(map(is_structure_name, args.inputs)):
        args.usage_error("several inputs need --out-dir")
    if args.structures and (args.method != "structure" or args.add or args.codons):
        args.usage_error(
            "--structures goes with --method structure, and not with --add or --codons"
        )
    if args.add and (args.codons or args.method != DEFAULT_METHOD):
        args.usage_error("--add goes with neither --method nor --codons")
    if (args.add or args.codons) and (args.anchors or args.repeats):
        args.usage_error("--anchors and --repeats go with neither --add nor --codons")
    if args.reference and (args.codons or args.anchors or args.method != DEFAULT_METHOD):
        args.usage_error(
            "--reference goes with none of --method, --codons, --anchors and --repeats"
        )
    if args.ensemble is not None:
        if args.add or args.reference:
            args.usage_error("--ensemble goes with neither --add nor --reference")
        if not args.out_dir and args.output in (None, "-"):
            args.usage_error("--ensemble writes several files, so it needs -o or --out-dir")
    if args.annotation and not args.reference:
        args.usage_error("--annotation needs --reference")
    if args.keep_length and not (args.reference or args.add):
        args.usage_error("--keep-length needs --reference or --add")
    if args.repeat_alignment and not args.repeats:
        args.usage_error("--repeat-alignment needs --repeats")
    if args.method not in available_methods():
        for program in PROGRAMS:
            if args.method == program.name:
                raise AlignDeskError(program.absence)
        args.usage_error(
            f"there is no method {args.method!r} here; choose from {', '.join(available_methods())}"
        )
    for target in (args.output, args.report):  # better now than after an hour of aligning
        if target and not Path(target).parent.is_dir() and not args.out_dir:
            raise AlignDeskError(f"Cannot write {target}: its folder does not exist.")


def _numbered(source: str, target: str | None, args: argparse.Namespace) -> list[Path]:
    """The files of an ensemble. A `target` without an extension is a folder, and is created."""
    path = Path(str(target))
    if path.is_dir() or not (path.suffix or args.out_dir):
        name = "alignment" if source == "-" else Path(source).name.partition(".")[0]
        path /= f"{name}.{args.format or 'fasta'}"
    plain, digits = uncompressed_name(path), len(str(args.ensemble))
    packed = path.name.removeprefix(plain.name)
    return [
        path.with_name(f"{plain.stem}.{number:0{digits}}{plain.suffix}{packed}")
        for number in range(1, args.ensemble + 1)
    ]


def _write_ensemble(
    sequences: Alignment, requests: list[Request], paths: list[Path], format: str | None, task: Task
) -> Result:
    """Write each member as soon as it is made. The result has the first."""
    requests[0].check_strands(sequences, task)
    try:
        paths[0].parent.mkdir(exist_ok=True)
    except OSError as error:
        raise AlignDeskError(f"Cannot create {paths[0].parent}: {error.strerror}.") from None
    results: list[Result] = []
    for index, (request, path) in enumerate(zip(requests, paths, strict=True)):
        part = member_task(task, index, len(paths))
        result = request.afresh(sequences, part)
        write_alignment(result.alignment, str(path), format, part)
        results = results or [result]
    written = f"Wrote {counted(len(paths), 'alternative alignment')}, beginning with {paths[0]}."
    report = {**results[0].report, "ensemble": [str(path) for path in paths]}
    return Result(results[0].alignment, f"{results[0].summary} {written}", report)


def _read(source: str, args: argparse.Namespace, task: Task) -> Alignment:
    if len(args.inputs) > 1 and not args.out_dir:  # structure files, which make one family
        sequences = as_rows(read_chains(args.inputs, task))
    else:
        check = None if args.reference else require_alignable
        sequences = load_alignment(source, task, args.alphabet, rewriting=True, check=check)
    return with_structures(sequences, args.structures, task) if args.structures else sequences
