"""Reading Newick trees, with the supports and annotations that programs put in them.

Biopython's reader recurses, and so fails on deep trees.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from aligndesk.core.phylo.tokens import COMMENT, WORD, Token, TreeText
from aligndesk.core.phylo.tree import NO_ROW, UNNAMED_SUPPORT, Tree
from aligndesk.core.runtime.errors import AlignDeskError

# The annotations that hold supports, and what those are called here. NHX writes B, MrBayes prob.
SUPPORT_KEYS = {"B": "bootstrap", "prob": "posterior"} | {
    name: name for name in ("posterior", "bootstrap", "UFBoot", "SH-aLRT", "aBayes", "gCF", "sCF")
}
SUPPORT_NAMES = "supports"  # an annotation of the root that names the tree's supports, as {a,b}

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"
_IS_NUMBER = re.compile(_NUMBER).fullmatch
_ARE_SUPPORTS = re.compile(rf"{_NUMBER}|(?:{_NUMBER}|-)(?:/(?:{_NUMBER}|-))+").fullmatch
_DECIMAL_COMMA = re.compile(r":-?\d+,\d+(?:[eE]-?\d+)?[,)]")
_ANNOTATION = re.compile(
    r"""(?:"([^"]*)"|([^=,"]+))\s*=\s*(?:"([^"]*)"|(\{(?:[^{}]|\{[^{}]*\})*\}|[^,]*))"""
)


def parse_newick(text: str, origin: str) -> list[Tree]:
    """All trees in `text`. Underscores stay, and a number on an inner node is its support."""
    source = TreeText(text.removeprefix("\ufeff"), origin)
    trees = [
        tree_from_tokens(tokens, source)
        for tokens in source.statements()
        if any(token.kind != COMMENT for token in tokens)
    ]
    if not trees:
        raise AlignDeskError(f"{origin} holds no tree.")
    return trees


def tree_from_tokens(tokens: Sequence[Token], source: TreeText) -> Tree:
    """The tree that one statement describes."""
    first = next(token for token in tokens if token.kind != COMMENT)
    if first.kind != "(":
        raise source.error(first.start, f"a tree starts with '(', not with {first.text[:30]!r}")
    reader = _NewickReader(source)
    for token in tokens:
        reader.take(token)
    if reader.node != 0:
        raise source.error(tokens[-1].start, "the tree ends before all its brackets are closed")
    tree = reader.tree()
    comma = _DECIMAL_COMMA.search(source.text, first.start, tokens[-1].stop)
    if comma and 3 * np.isnan(tree.lengths[tree.leaves]).sum() > len(tree.leaves):
        raise source.error(comma.start(), f"the length {comma[0][1:-1]} needs a decimal point")
    return tree


def annotations_in(comment: str) -> dict[str, str]:
    """The keys and values in a comment such as `&rate=0.1,host="bat"` or `&&NHX:S=human:D=N`."""
    if comment.startswith("&&NHX"):
        pairs = (field.partition("=") for field in comment.split(":")[1:])
        return {key: value for key, equals, value in pairs if equals}
    found = _ANNOTATION.findall(comment[1:]) if comment.startswith("&") else []
    return {key or bare_key.strip(): text or bare.strip() for key, bare_key, text, bare in found}


def tree_of_nodes(
    parents: Sequence[int],
    lengths: Sequence[float],
    labels: Sequence[str],
    supports: Mapping[str, Mapping[int, float]],
    annotations: Mapping[str, Mapping[int, str]],
    rooted: bool,
) -> Tree:
    """A tree from nodes in preorder, with supports and annotations by name and then by node."""
    nodes = range(len(parents))
    return Tree(
        parents=np.array(parents, np.int64),
        lengths=np.array(lengths, np.float64),
        labels=tuple(labels),
        supports=np.full(len(nodes), np.nan),
        row_ids=np.full(len(nodes), NO_ROW),
        rooted=rooted,
        annotations={
            key: tuple([texts.get(node, "") for node in nodes])
            for key, texts in annotations.items()
            if any(texts.values())
        },
    ).with_supports(
        {
            name: np.array([values.get(node, math.nan) for node in nodes])
            for name, values in supports.items()
            if values
        }
    )


class _NewickReader:
    """Nodes open in the text in preorder, so they are numbered as they come."""

    def __init__(self, source: TreeText) -> None:
        self.source = source
        self.parents, self.labels, self.lengths = [-1], [""], [math.nan]
        self.unnamed_supports: dict[int, str] = {}
        self.annotations: dict[str, dict[int, str]] = {}
        self.node = 0
        self.rooted: bool | None = None
        self.previous = Token(",", ",", 0, 0)

    def take(self, token: Token) -> None:
        if token.kind == COMMENT:
            self._note(token.text)
            return
        if self.previous.kind == ":":
            if not _IS_NUMBER(token.text) or not math.isfinite(float(token.text)):
                raise self.source.error(token.start, f"{token.text[:30]!r} is not a branch length")
            self.lengths[self.node] = float(token.text)
        elif token.kind == "(" and self.previous.kind in "(,":
            self._open(self.node)
        elif token.kind == "," and self.node != 0:
            self._open(self.parents[self.node])
        elif token.kind == ")" and self.node != 0:
            self.node = self.parents[self.node]
        elif token.kind in (WORD, "=") and math.isnan(self.lengths[self.node]):
            between = self.source.text[self.previous.stop : token.start]
            spaced = self.labels[self.node] and between.isspace() and "\n" not in between
            self.labels[self.node] += (between if spaced else "") + token.text
        elif token.kind != ":":
            raise self.source.error(token.start, f"{token.text[:30]!r} is out of place in a tree")
        self.previous = token

    def _open(self, parent: int) -> None:
        self.node = len(self.parents)
        self.parents.append(parent)
        self.labels.append("")
        self.lengths.append(math.nan)

    def _note(self, comment: str) -> None:
        if comment.upper() in ("&R", "&U"):
            self.rooted = comment.upper() == "&R"
        elif self.node < len(self.parents) - 1 and _ARE_SUPPORTS(comment):  # RAxML's [95]
            self.unnamed_supports[self.node] = comment
        elif len(self.parents) > 1:  # a comment before the first bracket is about the whole tree
            for key, text in annotations_in(comment).items():
                self.annotations.setdefault(key, {})[self.node] = text

    def tree(self) -> Tree:
        inner = set(self.parents[1:])
        figtree_labels = self.annotations.get("label", {})
        for node in inner:
            self.labels[node] = self.labels[node] or figtree_labels.pop(node, "")
            if _ARE_SUPPORTS(self.labels[node]):
                self.unnamed_supports[node], self.labels[node] = self.labels[node], ""
        supports = self._supports(inner)
        rooted = self.parents.count(0) == 2 if self.rooted is None else self.rooted
        return tree_of_nodes(
            self.parents, self.lengths, self.labels, supports, self.annotations, rooted
        )

    def _supports(self, inner: set[int]) -> dict[str, dict[int, float]]:
        """Those in annotations, and those in labels unless they repeat the annotations."""
        declared = re.findall(r'"([^"]*)"', self.annotations.pop(SUPPORT_NAMES, {}).get(0, ""))
        keys = {name: name for name in declared} or {
            key: SUPPORT_KEYS[key] for key in self.annotations if key in SUPPORT_KEYS
        }
        named = {
            name: {
                node: float(text)
                for node, text in self.annotations.pop(key, {}).items()
                if node in inner and _IS_NUMBER(text)
            }
            for key, name in keys.items()
        }
        kinds: dict[int, dict[int, float]] = {}
        for node, text in () if declared else self.unnamed_supports.items():
            for kind, part in enumerate(text.split("/")):
                kinds.setdefault(kind, {}).update({} if part == "-" else {node: float(part)})
        first = next(iter(named.values()), {})
        if len(named) == len(kinds) == 1 and not first.keys() & kinds[0]:
            first.update(kinds.pop(0))  # one kind of support, written in two ways
        return named | {
            f"{UNNAMED_SUPPORT} {kind + 1}" if len(kinds) > 1 else UNNAMED_SUPPORT: values
            for kind, values in kinds.items()
            if values not in named.values()
        }
