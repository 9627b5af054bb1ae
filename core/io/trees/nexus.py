"""The TREES block of NEXUS files."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from aligndesk.core.phylo.newick import tree_from_tokens
from aligndesk.core.phylo.tokens import COMMENT, WORD, Source, Token, quoted
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError

_BLOCK = re.compile(r"\bbegin\s+(?:trees|taxa)\s*(?:\[[^\]]*\]\s*)*;", re.IGNORECASE)


def parse_nexus(text: str, origin: str) -> list[Tree]:
    """The trees of every TREES block, with their titles and their leaves' full names."""
    source = Source(text, origin)
    trees: list[Tree] = []
    taxa: dict[str, str] = {}
    for block in _BLOCK.finditer(text):
        aliases = taxa
        for tokens in source.statements(block.end()):
            words = [token.text for token in tokens if token.kind == WORD]
            command = words[0].lower() if words else ""
            if command in ("end", "endblock"):
                break
            if command == "taxlabels":
                numbered = {str(number): name for number, name in enumerate(words[1:], 1)}
                taxa = numbered | {name: name for name in words[1:]}
            elif command == "translate":
                aliases = taxa | _translations(tokens)
            elif command in ("tree", "utree"):
                trees.append(_translated(_titled_tree(tokens, source), aliases))
    if not trees:
        raise AlignDeskError(f"{origin} is a NEXUS file without a tree.")
    return trees


def _translations(tokens: list[Token]) -> dict[str, str]:
    entries: list[list[str]] = [[]]
    for token in [token for token in tokens if token.kind != COMMENT][1:]:
        if token.kind == ",":
            entries.append([])
        else:
            entries[-1].append(token.text)
    return {entry[0]: " ".join(entry[1:]) for entry in entries if len(entry) > 1}


def _titled_tree(tokens: list[Token], source: Source) -> Tree:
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


def to_nexus(trees: Sequence[Tree]) -> str:
    """A whole file. Leaves are numbered through a TRANSLATE table, so any name is safe."""
    names = dict.fromkeys(name for tree in trees for name in tree.names)
    numbers = {name: str(number) for number, name in enumerate(names, 1)}
    lines = ["#NEXUS", "", "BEGIN TAXA;", f"\tDIMENSIONS NTAX={len(names)};", "\tTAXLABELS"]
    lines += [f"\t\t{quoted(name)}" for name in names]
    lines += ["\t;", "END;", "", "BEGIN TREES;", "\tTRANSLATE"]
    lines += [",\n".join(f"\t\t{numbers[name]} {quoted(name)}" for name in names), "\t;"]
    for count, tree in enumerate(trees, 1):
        numbered = _translated(tree, numbers).newick(strict=True)
        title, rooting = quoted(tree.title or f"tree{count}"), "R" if tree.rooted else "U"
        lines.append(f"\tTREE {title} = [&{rooting}] {numbered}")
    return "\n".join([*lines, "END;", ""])
