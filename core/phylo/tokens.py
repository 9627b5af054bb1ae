"""The tokenizer for Newick and NEXUS trees, and the quoting of names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from aligndesk.core.runtime.errors import AlignDeskError, error_at

WORD, COMMENT = "word", "comment"

# A quote opens only at the start of a word, so that 5'UTR is a name.
_TOKEN = re.compile(
    r"""(?P<mark>[(),:;=\[\]])
      | '(?P<single>[^']*(?:''[^']*)*)'
      | "(?P<double>[^"]*)"
      | (?P<bare>[^\s(),:;=\[\]]+)""",
    re.VERBOSE,
)
_BRACKET = re.compile(r"[\[\]]")
# Names that need no quotes. By the standard, a reader turns a bare underscore into a space, but
# IQ-TREE, FastTree and RAxML keep it, and take quotes for a part of the name.
STRICTLY_BARE = re.compile(r"[A-Za-z0-9.]+")
USUALLY_BARE = re.compile(r"""[^\s(){}\[\],:;='"\\]+""")


class Token(NamedTuple):
    kind: str  # WORD, COMMENT, or the punctuation mark itself
    text: str
    start: int
    stop: int


@dataclass(frozen=True)
class TreeText:
    """The text of a tree file, and what to call it in a message."""

    text: str
    origin: str

    def error(self, position: int, problem: str) -> AlignDeskError:
        return error_at(self.origin, self.text.count("\n", 0, position) + 1, problem)

    def statements(self, position: int = 0) -> Iterator[list[Token]]:
        """The tokens between semicolons, from `position` on. The last semicolon may be missing."""
        tokens: list[Token] = []
        while found := _TOKEN.search(self.text, position):
            token = self._token(found)
            position = token.stop
            if token.kind == ";":
                yield tokens
                tokens = []
            else:
                tokens.append(token)
        yield tokens

    def _token(self, found: re.Match[str]) -> Token:
        group, (start, stop) = str(found.lastgroup), found.span()
        text = found[group]
        if group == "mark":
            return self._comment(start) if text == "[" else Token(text, text, start, stop)
        if group == "bare" and text[0] in "'\"":
            raise self.error(start, f"the quote before {text[1:30]} is never closed")
        return Token(WORD, text.replace("''", "'") if group == "single" else text, start, stop)

    def _comment(self, start: int) -> Token:
        stop = end_of_comment(self.text, start)
        if stop is None:
            raise self.error(start, "a comment opens with [ and is never closed")
        return Token(COMMENT, self.text[start + 1 : stop - 1], start, stop)


def end_of_comment(text: str, start: int) -> int | None:
    """The place after the bracket that closes the one at `start`. Comments may nest."""
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "[" else -1
        if depth == 0:
            return bracket.end()
    return None


def quoted(name: str, plain: re.Pattern[str] = STRICTLY_BARE) -> str:
    """`name` as one word: bare if it is `plain`, and otherwise in quotes."""
    return name if plain.fullmatch(name) else "'" + name.replace("'", "''") + "'"
