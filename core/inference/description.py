"""A tree's result in words: for a paper's methods, and as the table of the models tried."""

from __future__ import annotations

from collections.abc import Mapping
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.method import TreeResult
from aligndesk.core.phylo.rooting import depths, drawn_lengths
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.wording import counted, listed

if TYPE_CHECKING:
    from aligndesk.core.phylo.layout.arrangement import Arrangement

TRIMMING = "trimming"
"""The key, among an alignment's parameters, of a line on each time that it was trimmed."""

MODEL_HEADINGS = ("Model", "ln L", "Parameters", "BIC", "ΔBIC")


def methods_text(
    result: TreeResult,
    alignment: Alignment,
    aligner: str = "",
    provenance: Mapping[str, Any] | None = None,
    columns: I64x1 | None = None,
) -> str:
    """`aligner` names the method that made the alignment, and `provenance` is what it noted."""
    from aligndesk.core.msa.registry import known_methods

    ours, text = f"AlignDesk {version('aligndesk')}", ""
    if method := known_methods().get(aligner):
        program = f"{method.title} {(provenance or {}).get('version', '')}".strip()
        tool = program if method.program else f"{ours} (method {method.name})"
        text = f"Sequences were aligned with {tool}. "
    text += "".join(f"{step} " for step in (provenance or {}).get(TRIMMING, "").splitlines())
    used = counted(alignment.width if columns is None else len(columns), "column")
    data = f"{counted(len(alignment), f'{alignment.alphabet.title} sequence')} and {used}"
    where = "" if "program" in result.report else f" in {ours}"
    how = result.procedure or f"by {result.summary}"
    return f"{text}The tree of {data} was inferred{where} {how}."


def root_text(shown: Arrangement) -> str:
    """A sentence on the root, unless the method itself has placed it."""
    tree = shown.tree
    if shown.root is None:
        is_drawn_rooted = not tree.rooted and shown.style.shape != "unrooted"
        return "The tree is unrooted, and is drawn from its midpoint." * is_drawn_rooted
    depth = depths(tree, drawn_lengths(tree))[tree.leaves]
    outgroup = min((tree.clade(child) for child in tree.children(0)), key=np.sum)
    if np.isclose(depth[outgroup].max(), depth[~outgroup].max()):
        return "The tree was rooted at its midpoint."
    names = [name for name, chosen in zip(tree.names, outgroup, strict=True) if chosen]
    return f"The tree was rooted on {listed(names, 10)}."


def signed(value: float, layout: str = ",.2f") -> str:
    return format(value, layout).replace("-", "−")


def model_rows(partition: Mapping[str, Any]) -> list[tuple[str, ...]]:
    """The cells under `MODEL_HEADINGS` for one entry of a report's `partitions`, best first."""
    models = partition["models"]
    return [
        (
            each["model"],
            signed(each["log_likelihood"]),
            str(each["parameters"]),
            signed(each["bic"]),
            signed(each["bic"] - models[0]["bic"]),
        )
        for each in models
    ]


def summary_lines(result: TreeResult) -> list[str]:
    """What the command prints about a likelihood; nothing for a method without one."""
    report = result.report
    rows: list[tuple[str, ...]] = []
    partitions = report.get("partitions", [])
    if len(partitions) > 1:
        rows = [("Partition", "Columns", "Model", "Rate")]
        rows += [
            (p["name"], f"{p['columns']:,}", p["model"], f"{p['rate']:.3f}") for p in partitions
        ]
    elif partitions and partitions[0]["models"]:
        rows = [MODEL_HEADINGS, *model_rows(partitions[0])]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]
    if (value := report.get("log_likelihood")) is not None:
        lines.append(f"{result.summary}: ln L = {signed(value)}")
    return lines
