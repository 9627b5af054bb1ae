"""Reading Newick trees. Biopython's reader recurses, and so fails on deep trees."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np

from aligndesk.core.phylo.tokens import COMMENT, WORD, Source, Token
from aligndesk.core.phylo.tree import NO_ROW, UNNAMED_SUPPORT, Tree
from aligndesk.core.runtime.errors import AlignDeskError

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?"
_IS_NUMBER = re.compile(_NUMBER).fullmatch
# RAxML writes [95], NHX B=95, MrBayes prob=0.95 and BEAST posterior=0.95.
_SUPPORT_COMMENT = re.compile(rf"(?:^|[&:,](?:B|prob|posterior)=)({_NUMBER})(?:$|[:,])")
_ARE_SUPPORTS = re.compile(rf"{_NUMBER}|(?:{_NUMBER}|-)(?:/(?:{_NUMBER}|-))+").fullmatch
_DECIMAL_COMMA = re.compile(r":-?\d+,\d+(?:[eE]-?\d+)?[,)]")


def parse_newick(text: str, origin: str) -> list[Tree]:
    """All trees in `text`. Underscores stay, and a number on an inner node is its support."""
    source = Source(text.removeprefix("\ufeff"), origin)
    trees = [
        tree_from_tokens(tokens, source)
        for tokens in source.statements()
        if any(token.kind != COMMENT for token in tokens)
    ]
    if not trees:
        raise AlignDeskError(f"{origin} holds no tree.")
    return trees


def tree_from_tokens(tokens: Sequence[Token], source: Source) -> Tree:
    """The tree that one statement describes."""
    first = next(token for token in tokens if token.kind != COMMENT)
    if first.kind != "(":
        raise source.error(first.start, f"a tree starts with '(', not with {first.text[:30]!r}")
    reader = _Reader(source)
    for token in tokens:
        reader.take(token)
    if reader.node != 0:
        raise source.error(tokens[-1].start, "the tree ends before all its brackets are closed")
    tree = reader.tree()
    comma = _DECIMAL_COMMA.search(source.text, first.start, tokens[-1].stop)
    if comma and 3 * np.isnan(tree.lengths[tree.leaves]).sum() > len(tree.leaves):
        raise source.error(comma.start(), f"the length {comma[0][1:-1]} needs a decimal point")
    return tree


class _Reader:
    """Nodes open in the text in preorder, so they are numbered as they come."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.parents, self.labels = [-1], [""]
        self.lengths = [math.nan]
        self.supports: dict[int, str] = {}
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
        elif self.node < len(self.parents) - 1:
            if _ARE_SUPPORTS(comment):
                self.supports[self.node] = comment
            elif found := _SUPPORT_COMMENT.search(comment):
                self.supports[self.node] = found[1]

    def tree(self) -> Tree:
        for node in set(self.parents[1:]):
            if _ARE_SUPPORTS(self.labels[node]):
                self.supports[node], self.labels[node] = self.labels[node], ""
        kinds = max((text.count("/") + 1 for text in self.supports.values()), default=1)
        values = np.full((kinds, len(self.parents)), np.nan)
        for node, text in self.supports.items():
            parts = [math.nan if part == "-" else float(part) for part in text.split("/")]
            values[: len(parts), node] = parts
        names = [f"{UNNAMED_SUPPORT} {kind + 1}" for kind in range(kinds)]
        return Tree(
            parents=np.array(self.parents, np.int64),
            lengths=np.array(self.lengths),
            labels=tuple(self.labels),
            supports=values[-1],
            row_ids=np.full(len(self.parents), NO_ROW),
            rooted=self.parents.count(0) == 2 if self.rooted is None else self.rooted,
        ).with_supports(dict(zip(names if kinds > 1 else [UNNAMED_SUPPORT], values, strict=True)))
