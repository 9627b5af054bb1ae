"""The words, quotes and comments that Newick and NEXUS trees are made of."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from aligndesk.core.runtime.errors import AlignDeskError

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
# No underscore: by the standard, a reader turns it into a space unless it is quoted.
_PLAIN = re.compile(r"[A-Za-z0-9.]+")


class Token(NamedTuple):
    kind: str  # WORD, COMMENT, or the punctuation mark itself
    text: str
    start: int
    stop: int


@dataclass(frozen=True)
class Source:
    """The text of a tree file, and what to call it in a message."""

    text: str
    origin: str

    def error(self, position: int, problem: str) -> AlignDeskError:
        line = self.text.count("\n", 0, position) + 1
        return AlignDeskError(f"{self.origin}, line {line:,}: {problem}.")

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
        depth = 0
        for bracket in _BRACKET.finditer(self.text, start):
            depth += 1 if bracket[0] == "[" else -1
            if depth == 0:
                return Token(COMMENT, self.text[start + 1 : bracket.start()], start, bracket.end())
        raise self.error(start, "a comment opens with [ and is never closed")


def quoted(name: str) -> str:
    """`name` as one word that every reader gives back unchanged."""
    return name if _PLAIN.fullmatch(name) else "'" + name.replace("'", "''") + "'"
