"""The syntax of NEXUS: commands, comments, quotes and words."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from aligndesk.core.io.source import Source, plain
from aligndesk.core.phylo.tokens import end_of_comment, quoted
from aligndesk.core.runtime.task import Task

SIGNATURE = re.compile(
    rb"^[ \t]*(?:#nexus(?=[ \t]*(?:$|\[|begin))|begin[ \t]+(?:data|taxa|characters|sets)[ \t]*;)",
    re.MULTILINE | re.IGNORECASE,
)

QUOTED = r"""'[^']*+(?:''[^']*+)*+'|"[^"]*+\""""

_MARK = re.compile(r"""[\[;'"]""")
_QUOTED = re.compile(QUOTED)
_FIRST_WORD = re.compile(r"\s*(?:#nexus\b)?\s*(\w*)", re.IGNORECASE)
_WORD = re.compile(rf"(?i:mixed)\s*\([^)]*\)|{QUOTED}|[=,]|[^\s=,]+")
_PIECE = re.compile(rf"\s+|{QUOTED}|[(),:=\]]|[^\s(),:=\[\]]+")
# Unlike a tree, a matrix leaves bars bare, as in sp|P69905|HBA_HUMAN.
_BARE = re.compile(r"[A-Za-z0-9_.|]+")


class Command(NamedTuple):
    """What stands before a semicolon.

    `text` follows the name, begins on `line` and lacks the `comments`. `raw` is all of it as the
    file has it, except for a matrix. `block` is empty between blocks.
    """

    block: str
    name: str
    text: str
    line: int
    comments: tuple[str, ...]
    raw: str

    def words(self) -> list[str]:
        return _WORD.findall(self.text)

    def settings(self) -> dict[str, str]:
        """`key=value` pairs by lower-case key; a key that stands alone has an empty value."""
        words = self.words()[::-1]
        settings: dict[str, str] = {}
        while words:
            key, value = words.pop().lower(), ""
            if len(words) > 1 and words[-1] == "=":
                words.pop()
                value = unquoted(words.pop())
            settings[key] = f"{settings[key]} {value}" if key == "equate" in settings else value
        return settings


def unquoted(word: str) -> str:
    if len(word) > 1 and word[0] == word[-1] and word[0] in "'\"":
        return word[1:-1].replace("''", "'")
    return word


def word_for(name: str) -> str:
    """A name as one word, in quotes if it needs them."""
    return quoted(name, _BARE)


def pieces_of(text: str) -> list[str]:
    """Split text into spaces, comments, punctuation and words, which join to give it back."""
    pieces, position = [], 0
    while position < len(text):
        found = _PIECE.match(text, position)
        end = found.end() if found else end_of_comment(text, position) or len(text)
        pieces.append(text[position:end])
        position = end
    return pieces


def key_of(name: str) -> str:
    """NEXUS takes names that differ in case, or in underscores for spaces, to be the same."""
    return name.replace(" ", "_").casefold()


def commands_in(text: str) -> Iterator[Command]:
    return commands(Source(text.encode(), "", Task(1)))


def commands(source: Source) -> Iterator[Command]:
    start = source.start_of(SIGNATURE)
    block, line, whole = "", source.line_at(start), source.data[start:].decode()
    for text, comments, begin, end in _split(source, whole, line):
        source.task.check()
        head = _FIRST_WORD.match(text)
        assert head
        name, rest = head[1].lower(), text[head.end() :]
        raw = "" if name == "matrix" and block in ("data", "characters") else whole[begin:end]
        if name == "begin":
            block, raw = rest.strip().lower(), re.sub(r"(?i)\A\s*#nexus\b", "", raw)
        yield Command(block, name, rest, line + head[0].count("\n"), tuple(comments), raw)
        block = "" if name in ("end", "endblock") else block
        line += text.count("\n")


def _split(source: Source, text: str, first_line: int) -> Iterator[tuple[str, list[str], int, int]]:
    """Each command without its comments but for their line breaks, those comments, and its span."""
    pieces: list[str] = []
    comments: list[str] = []
    begin = position = 0
    while mark := _MARK.search(text, position):
        pieces.append(plain(text[position : mark.start()]))
        position = mark.end()
        if mark[0] == ";":
            yield "".join(pieces), comments, begin, mark.start()
            pieces, comments, begin = [], [], position
        elif mark[0] == "[":
            end = end_of_comment(text, mark.start())
            if end is None:
                line = first_line + text.count("\n", 0, mark.start())
                raise source.ended(f"']' to close the comment from line {line:,}")
            comments.append(text[mark.start() : end])
            pieces.append("\n" * comments[-1].count("\n"))
            position = end
        else:
            within_word = text[mark.start() - 1].isalnum()  # as in 5'UTR
            quote = None if within_word else _QUOTED.match(text, mark.start())
            pieces.append(quote[0] if quote else mark[0])
            position = quote.end() if quote else position
    if (rest := "".join(pieces) + plain(text[position:])).strip() or comments:
        yield rest, comments, begin, len(text)
