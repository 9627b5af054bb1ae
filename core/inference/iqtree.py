"""Running an installed IQ-TREE. It sees numbered rows, so no name can be changed or refused."""

from __future__ import annotations

import re
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from aligndesk.core.inference.likelihood import partitions_of
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.phylo.likelihood.options import ModelOptions, terms_of_choice
from aligndesk.core.phylo.method import TreeMethod, TreeResult
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.phylo.partitions import Partition
from aligndesk.core.phylo.tree import NO_ROW, Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.programs import Executable, run_program
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted

PROGRAM = Executable(name="iqtree", title="IQ-TREE", executables=("iqtree3", "iqtree2", "iqtree"))


def _run(alignment: Alignment, options: ModelOptions, task: Task) -> TreeResult:
    executable = PROGRAM.locate()
    if executable is None:
        raise AlignDeskError(PROGRAM.absence)
    partitions = partitions_of(alignment, options.partitions, task)
    arguments = _arguments(alignment, options, partitions)
    task.report(0, "Running IQ-TREE")
    with tempfile.TemporaryDirectory(prefix="aligndesk-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "in.fasta").write_text(_fasta(alignment))
        (folder / "in.nex").write_text(_sets(partitions))
        try:
            ended = run_program([executable, *arguments], folder, task)
        except OSError as error:
            raise AlignDeskError(f"Cannot start {executable}: {error.strerror}.") from None
        if ended.status or not all((folder / f"out.{e}").exists() for e in ("treefile", "iqtree")):
            said = " ".join(re.findall(r"ERROR: *(.*\w)", ended.err + ended.out)[:2])[:300]
            said = re.sub(r"\brow(\d+)\b", lambda row: alignment.names[int(row[1])], said)
            raise AlignDeskError(
                f"IQ-TREE failed with status {ended.status}{': ' * bool(said)}{said}."
            )
        tree, *_ = parse_newick((folder / "out.treefile").read_text(), "IQ-TREE's tree")
        text = (folder / "out.iqtree").read_text(errors="replace")
    version = _found(r"IQ-TREE (\d\S*)", text)
    model = _found(r"Model of substitution: (\S+)", text) or counted(len(partitions), "partition")
    value = _found(r"Log-likelihood of the tree: (-?[\d.]+)", text)
    report = {"model": model, "log_likelihood": float(value) if value else None}
    report |= {"program": executable, "version": version, "arguments": " ".join(arguments)}
    under = f"under the {model} model" if len(partitions) == 1 else f"from {model}"
    chosen = ", with models chosen by ModelFinder" * bool({"MFP", "MFP+ASC"} & {*arguments})
    procedure = (
        f"by maximum likelihood with IQ-TREE {version} {under}{chosen}{options.supports_sentence}"
    )
    return TreeResult(_renamed(tree, alignment, options), f"IQ-TREE, {model}", report, procedure)


def _arguments(
    alignment: Alignment, options: ModelOptions, partitions: list[Partition]
) -> list[str]:
    """In the spelling that versions 1 to 3 share. One thread makes the result repeatable."""
    arguments = [
        "-s",
        "in.fasta",
        "-pre",
        "out",
        "-nt",
        "1",
        "-seed",
        str(options.seed),
        "-keep-ident",
    ]
    arguments += ["-st", "DNA" if alignment.alphabet.is_nucleotide else "AA"]
    if (terms := terms_of_choice(options.model)) is None:
        arguments += ["-m", options.model]
    elif not all(partition.model for partition in partitions):
        arguments += ["-m", f"MFP{terms}"]
    arguments += ["-spp", "in.nex"] * (len(partitions) > 1) + ["-fast"] * options.fast
    arguments += ["-alrt", str(options.alrt)] * bool(options.alrt)
    arguments += ["-bb", str(options.bootstrap)] * bool(options.bootstrap)
    return arguments + PROGRAM.extra_arguments()


def _fasta(alignment: Alignment) -> str:
    symbols = alignment.alphabet.symbols.replace("*", "X").ljust(32, chr(GAP))
    if not alignment.alphabet.is_nucleotide:
        symbols = symbols.replace("U", "C").replace("O", "K")
    rows = np.frombuffer(symbols.encode(), np.uint8)[alignment.codes()]
    return "".join(f">row{number}\n{row.tobytes().decode()}\n" for number, row in enumerate(rows))


def _sets(partitions: list[Partition]) -> str:
    from aligndesk.core.io.alignments.charsets import ranges_text

    lines = [f"charset part{n} = {ranges_text(each.columns)};" for n, each in enumerate(partitions)]
    if all(partition.model for partition in partitions):
        models = ", ".join(f"{each.model}: part{n}" for n, each in enumerate(partitions))
        lines.append(f"charpartition given = {models};")
    return "\n".join(["#nexus", "begin sets;", *lines, "end;", ""])


def _found(pattern: str, text: str) -> str:
    found = re.search(pattern, text)
    return found[1] if found else ""


def _renamed(tree: Tree, alignment: Alignment, options: ModelOptions) -> Tree:
    number = {f"row{row}": row for row in range(len(alignment))}
    rows = [number.get(label, -1) for label in tree.labels]
    names, ids = [*alignment.names, ""], np.array([*alignment.row_ids, NO_ROW])
    tree = replace(tree, labels=tuple(names[row] for row in rows), row_ids=ids[rows])
    kinds = ["SH-aLRT"] * bool(options.alrt) + ["UFBoot"] * bool(options.bootstrap)
    supports = list(tree.named_supports.values())
    return (
        tree.with_supports(dict(zip(kinds, supports, strict=True)))
        if len(kinds) == len(supports)
        else tree
    )


IQTREE = TreeMethod(
    name="iqtree",
    title="IQ-TREE",
    description="Maximum likelihood by IQ-TREE, which must be installed.",
    parameters=ModelOptions,
    run=_run,
    program=PROGRAM,
)
