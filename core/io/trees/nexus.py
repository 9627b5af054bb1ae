"""The TREES block of NEXUS files, with annotations as BEAST, MrBayes and FigTree write them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from aligndesk.core.phylo.newick import SUPPORT_NAMES, annotations_in, tree_from_tokens
from aligndesk.core.phylo.tokens import COMMENT, STRICTLY_BARE, WORD, Token, TreeText, quoted
from aligndesk.core.phylo.tree import UNNAMED_SUPPORT, Tree, nested_text, support_texts
from aligndesk.core.runtime.errors import AlignDeskError

_BLOCK = re.compile(r"\bbegin\s+(?:trees|taxa)\s*(?:\[[^\]]*\]\s*)*;", re.IGNORECASE)
_BARE_NAME = re.compile(r"[A-Za-z0-9._]+")
_BARE_KEY = re.compile(r"[^\s=,\"\[\]{}]+").fullmatch
_BARE_VALUE = re.compile(r"[-+.\deE]+|#-?\w+|\{[^\[\]]*\}").fullmatch
_HARMLESS = str.maketrans('"[]\n', "'() ")  # no reader has a way to escape these in a comment


def parse_nexus(text: str, origin: str) -> list[Tree]:
    """The trees of every TREES block, with their titles and their leaves' full names."""
    source = TreeText(text, origin)
    trees: list[Tree] = []
    taxa: dict[str, str] = {}
    notes: dict[str, dict[str, str]] = {}
    for block in _BLOCK.finditer(text):
        aliases = taxa
        for tokens in source.statements(block.end()):
            words = [token.text for token in tokens if token.kind == WORD]
            command = words[0].lower() if words else ""
            if command in ("end", "endblock"):
                break
            if command == "taxlabels":
                numbered = {str(number): name for number, name in enumerate(words[1:], 1)}
                taxa, notes = numbered | {name: name for name in words[1:]}, _taxon_notes(tokens)
            elif command == "translate":
                aliases = taxa | _translations(tokens, text)
            elif command in ("tree", "utree"):
                trees.append(_annotated(_translated(_titled_tree(tokens, source), aliases), notes))
    if not trees:
        raise AlignDeskError(f"{origin} is a NEXUS file without a tree.")
    return trees


def _taxon_notes(tokens: list[Token]) -> dict[str, dict[str, str]]:
    """The annotations that FigTree writes after the names of taxa, by key and then by name."""
    notes: dict[str, dict[str, str]] = {}
    name = ""
    for token in tokens:
        name = token.text if token.kind == WORD else name
        for key, text in annotations_in(token.text).items() if token.kind == COMMENT else ():
            notes.setdefault(key, {})[name] = text
    return notes


def _translations(tokens: list[Token], text: str) -> dict[str, str]:
    """Entries are parted by commas. Some files leave those out, and have one entry a line."""
    entries: list[list[str]] = [[]]
    words = [token for token in tokens if token.kind != COMMENT]
    for before, token in pairwise(words):
        if token.kind == "," or (entries[-1][1:] and "\n" in text[before.stop : token.start]):
            entries.append([])
        if token.kind != ",":
            entries[-1].append(token.text)
    return {entry[0]: " ".join(entry[1:]) for entry in entries if len(entry) > 1}


def _titled_tree(tokens: list[Token], source: TreeText) -> Tree:
    kinds = [token.kind for token in tokens]
    equals = kinds.index("=") if "=" in kinds else len(kinds)
    if "(" not in kinds[equals:]:
        raise source.error(tokens[-1].start, "a TREE command must read 'tree name = (…);'")
    words = [token.text for token in tokens[:equals] if token.kind == WORD]
    tree = tree_from_tokens(tokens[equals + 1 :], source)
    return replace(tree, title=" ".join(words[1:]).lstrip("* "))


def _translated(tree: Tree, aliases: dict[str, str]) -> Tree:
    labels = list(tree.labels)
    for leaf in tree.leaves.tolist():
        labels[leaf] = aliases.get(labels[leaf], labels[leaf])
    return replace(tree, labels=tuple(labels))


def _annotated(tree: Tree, notes: dict[str, dict[str, str]]) -> Tree:
    annotations = dict(tree.annotations)
    for key, by_name in notes.items():
        own = annotations.get(key, [""] * len(tree.labels))
        annotations[key] = tuple(map(by_name.get, tree.labels, own))
    return replace(tree, annotations=annotations) if notes else tree


def to_nexus(trees: Sequence[Tree], *, strict: bool = False) -> str:
    """A whole file. Leaves are numbered through a TRANSLATE table, so any name is safe.

    With `strict`, names with underscores are quoted too.
    """
    bare = STRICTLY_BARE if strict else _BARE_NAME
    names = dict.fromkeys(name for tree in trees for name in tree.names)
    numbers = {name: str(number) for number, name in enumerate(names, 1)}
    lines = ["#NEXUS", "", "BEGIN TAXA;", f"\tDIMENSIONS NTAX={len(names)};", "\tTAXLABELS"]
    lines += [f"\t\t{quoted(name, bare)}" for name in names]
    lines += ["\t;", "END;", "", "BEGIN TREES;", "\tTRANSLATE"]
    lines += [",\n".join(f"\t\t{numbers[name]} {quoted(name, bare)}" for name in names), "\t;"]
    for count, tree in enumerate(trees, 1):
        title, rooting = quoted(tree.title or f"tree{count}", bare), "R" if tree.rooted else "U"
        text = nested_text(tree, _tails(_translated(tree, numbers), bare))
        lines.append(f"\tTREE {title} = [&{rooting}] {text}")
    return "\n".join([*lines, "END;", ""])


def _tails(tree: Tree, bare: re.Pattern[str]) -> list[str]:
    """Each node's label, or else its supports, and a comment with its annotations.

    Supports with names are annotations as well, since most programs read only one of the forms.
    """
    columns, supports = dict(tree.annotations), support_texts(tree)
    named = tree.named_supports
    displaced = any(map(all, zip(tree.labels, supports, strict=True)))
    if set(named) - {UNNAMED_SUPPORT} or displaced:
        for name, values in named.items():
            columns[name] = tuple("" if math.isnan(x) else f"{x:.6g}" for x in values.tolist())
        names = ",".join(f'"{name.translate(_HARMLESS)}"' for name in named)
        columns[SUPPORT_NAMES] = (f"{{{names}}}", *[""] * (len(supports) - 1))
    keys = [key if _BARE_KEY(key) else f'"{key.translate(_HARMLESS)}"' for key in columns]
    tails = []
    for label, support, *texts in zip(tree.labels, supports, *columns.values(), strict=True):
        comment = ",".join(
            f"{key}={text}" if _BARE_VALUE(text) else f'{key}="{text.translate(_HARMLESS)}"'
            for key, text in zip(keys, texts, strict=True)
            if text
        )
        tails.append((quoted(label, bare) if label else support) + (comment and f"[&{comment}]"))
    return tails
