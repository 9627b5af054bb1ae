"""Commands, comments, quotes and words."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from aligndesk.core.io.source import Source, plain
from aligndesk.core.phylo.tokens import end_of_comment

SIGNATURE = re.compile(
    rb"^[ \t]*(?:#nexus(?=[ \t]*(?:$|\[|begin))|begin[ \t]+(?:data|taxa|characters|sets)[ \t]*;)",
    re.MULTILINE | re.IGNORECASE,
)

QUOTED = r"""'[^']*+(?:''[^']*+)*+'|"[^"]*+\""""

_MARK = re.compile(r"""[\[;'"]""")
_QUOTED = re.compile(QUOTED)
_FIRST_WORD = re.compile(r"\s*(?:#nexus\b)?\s*(\w*)", re.IGNORECASE)
_WORD = re.compile(rf"{QUOTED}|[=,]|[^\s=,]+")


class Command(NamedTuple):
    """What stands before a semicolon. `text` follows the name and begins on `line`."""

    block: str
    name: str
    text: str
    line: int
    commented: bool

    def words(self) -> list[str]:
        return _WORD.findall(self.text)

    def settings(self) -> dict[str, str]:
        """`key=value` pairs by lower-case key; a key that stands alone has an empty value."""
        words, settings = self.words()[::-1], {}
        while words:
            key, value = words.pop().lower(), ""
            if len(words) > 1 and words[-1] == "=":
                words.pop()
                value = unquoted(words.pop())
            settings[key] = value
        return settings


def unquoted(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
        return word[1:-1].replace("''", "'")
    return word


def key_of(name: str) -> str:
    """NEXUS takes names that differ in case, or in underscores for spaces, to be the same."""
    return name.replace(" ", "_").casefold()


def commands(source: Source) -> Iterator[Command]:
    start = source.start_of(SIGNATURE)
    block, line = "", source.line_at(start)
    for text, commented in _split(source, source.data[start:].decode(), line):
        source.task.check()
        head = _FIRST_WORD.match(text)
        assert head
        name, rest = head[1].lower(), text[head.end() :]
        if name == "begin":
            block = rest.strip().lower()
        yield Command(block, name, rest, line + head[0].count("\n"), commented)
        line += text.count("\n")


def _split(source: Source, text: str, first_line: int) -> Iterator[tuple[str, bool]]:
    """Each command's text, with only the line breaks left of its comments, and if it had any."""
    pieces, position, commented = [], 0, False
    while mark := _MARK.search(text, position):
        pieces.append(plain(text[position : mark.start()]))
        position = mark.end()
        if mark[0] == ";":
            yield "".join(pieces), commented
            pieces, commented = [], False
        elif mark[0] == "[":
            end = end_of_comment(text, mark.start())
            if end is None:
                line = first_line + text.count("\n", 0, mark.start())
                raise source.ended(f"']' to close the comment from line {line:,}")
            pieces.append("\n" * text.count("\n", mark.start(), end))
            position, commented = end, True
        else:
            within_word = text[mark.start() - 1].isalnum()  # as in 5'UTR
            quote = None if within_word else _QUOTED.match(text, mark.start())
            pieces.append(quote[0] if quote else mark[0])
            position = quote.end() if quote else position
    if (rest := "".join(pieces) + plain(text[position:])).strip():
        yield rest, commented
