"""Turning a line of a sequence into cells.

Every reader keeps to one rule: a letter or a digit is never dropped or reinterpreted silently,
unless it plainly is a position number. The functions here tell position numbers, words and
residues apart, and note a warning on the `Source` for whatever else they change.
"""

from __future__ import annotations

import re
import string
from collections.abc import Sequence
from itertools import pairwise

from aligndesk.core.io.source import Source, excerpt, plain
from aligndesk.core.model.alignment import SYMBOLS

INVALID = 0
DOT = ord(".")
CELLS = bytes(
    byte if chr(byte) in SYMBOLS + "." else ord("-") if chr(byte) == "~" else INVALID
    for byte in range(256)
)
"""For `bytes.translate`: the cell that each byte stands for. Dots are settled later."""

SPACES = string.whitespace.encode()
NUCLEOTIDES = "ACGTUNRYSWKMBDHVX"

_SIGNS = "*?!.~-"
_NUMBER = re.compile(r"[0-9]+")
_NUMBERED = re.compile(r"\s*+(?:[1-9][0-9]*+\s)?([^0-9]*+)(?:(?<=\s)([1-9][0-9]{0,17})\s*)?")
_BASES = re.compile(r"(?:[?.~-]*+[ACGTUN]){4,}+[?.~-]*+", re.IGNORECASE)
_WORDS = re.compile(r"[^\W\d_]{2,}")
_LIKE_A_SEQUENCE = re.compile(
    r"[A-Za-z][A-Za-z*-]{29}|[A-Z][A-Z*-]{9}|[acgtun][acgtun-]{7}|\b[ACGTU][ACGTUN-]{3,}\b"
)


def declared_symbols(gap: str = "", missing: str = "", match: str = "") -> bytes:
    """`CELLS` for a file that chooses its own symbols. `match` becomes the dot.

    A letter that is declared as missing, such as N, means that already, and stays.
    """
    table = bytearray(CELLS)
    missing = "" if missing.isalpha() else missing
    for symbol, cell in ((missing, "?"), (gap, "-"), (match, ".")):
        if len(symbol) == 1 and symbol.isascii() and symbol != "-":
            table[ord(symbol)] = ord(cell)
    return bytes(table)


def cells_of(
    source: Source, line: int, name: str, text: str, done: int = 0, table: bytes = CELLS
) -> bytes:
    """The cells in one line's piece of the sequence `name`, which has `done` cells so far."""
    cells = text.encode().translate(table, SPACES)
    if INVALID not in cells:
        return cells
    text = plain(text)
    declared = "".join(digit for digit in string.digits if table[ord(digit)])
    if declared:
        text = text.translate({ord(digit): table[ord(digit)] for digit in declared})
    kept, changed = _without_positions(text, done)
    cells = kept.encode().translate(table, SPACES)
    if INVALID in cells:
        stray = next(
            symbol for symbol in kept if INVALID in symbol.encode().translate(table, SPACES)
        )
        raise source.error(
            line, f"expected a residue or a gap in {excerpt(name)}, but found {stray!r}"
        )
    for number, outcome in changed.items():
        problem = f"{excerpt(number)} in {excerpt(name)} is not a position number"
        source.doubt(line, outcome, f"{problem}, so {outcome}.")
    return cells


def _without_positions(text: str, done: int) -> tuple[str, dict[str, str]]:
    """`text` without digits, and what became of each number that was not a position.

    A position stands alone at the start or the end of a line, or is part of a ruler, or else
    equals the number of cells before it.
    """
    if (numbered := _NUMBERED.fullmatch(text)) and (residues := numbered[1].strip()):
        if not numbered[2] or int(numbered[2]) >= sum(map(str.isalpha, residues)):
            return residues, {}
    elif _is_ruler(text.split(), done):
        return "", {}
    pieces, changed, end, count = [], {}, 0, done
    for number in _NUMBER.finditer(text):
        pieces.append(text[end : number.start()])
        count += len("".join(pieces[-1].split()))
        digits, end = number[0], number.end()
        before, after = (
            text[number.start() - 1 : number.start()].strip(),
            text[end : end + 1].strip(),
        )
        alone, inside = not before and not after, before and after
        if digits in (str(count), str(count + 1)) and (alone or (count > 9 and not inside)):
            continue
        if alone and count == done and digits[0] != "0" and text[end:].strip(" \t0123456789"):
            continue
        if alone:
            changed[digits] = "it was left out"
        else:
            changed[digits] = "each digit was read as an unknown residue (?)"
            pieces.append("?" * len(digits))
            count += len(digits)
    return "".join(pieces) + text[end:], changed


def _is_ruler(words: Sequence[str], done: int) -> bool:
    """Whether these are evenly spaced positions above a line, such as `10 20 30`."""
    if not all(re.fullmatch("[1-9][0-9]{0,17}", word) for word in words):
        return False
    numbers = [int(word) for word in words]
    steps = {b - a for a, b in pairwise(numbers[1:] if numbers[:1] == [done + 1] else numbers)}
    return (
        len(steps) <= 1
        and min(steps, default=1) > 0
        and all(
            number == done + 1 or (number > done and number % 10 < 2 and number > 9)
            for number in numbers
        )
    )


def is_nucleotides(text: str) -> bool:
    return not text.upper().strip(NUCLEOTIDES + _SIGNS + " \t")


def is_residues(word: str) -> bool:
    """Whether a word on its own looks like residues: capitals, or bases in any case."""
    return (
        word.isascii()
        and not word.strip(string.ascii_letters + _SIGNS)
        and (word == word.upper() or not word.strip("ACGTUNacgtun" + _SIGNS))
    )


def is_unlike(word: str, residues: str) -> bool:
    """Whether `word` cannot be a part of the sequence that has these `residues`."""
    if word.isdigit() or not residues.strip(_SIGNS):
        return False
    if not word.isascii() or word.strip(string.ascii_letters + _SIGNS):
        return not is_residues(_NUMBER.sub("", word)) or len(word) < 10
    if _BASES.fullmatch(residues) and not is_nucleotides(word) and len(word) != 10:
        return True
    return word != word.upper() and residues.isupper() and not is_residues(word)


def split_name(line: str) -> tuple[str, str]:
    """A line's name and its residues. The name takes in further words that are unlike residues."""
    words = list(re.finditer(r"\S+", line))
    last = max((n for n, word in enumerate(words) if not word[0].isdigit()), default=0)
    end = max((n for n in range(1, last) if is_unlike(words[n][0], words[last][0])), default=0)
    return line[: words[end].end()].strip(), line[words[end].end() :]


def is_prose(line: str) -> bool:
    """Whether a line is made of words, rather than of residues in groups."""
    words = [word for word in line.split() if not word.isdigit()]
    if len(words) < 2 or max(map(len, words)) > 24 or is_nucleotides("".join(words)):
        return False
    sizes = [len(word) for word in words]
    if len(set(sizes[:-1])) == 1 and sizes[-1] <= sizes[0] and sizes[0] in (1, 3, 5, 10, 20):
        return len(words) < 4 and words[0].istitle() and all(w.islower() for w in words[1:])
    spelled = [word for word in _WORDS.findall(line) if re.search("[aeiouy]", word, re.I)]
    if line.isupper():
        return len(spelled) > 2 and len(spelled) >= 0.8 * len(words) and max(sizes) < 15
    return any(word[1:].islower() for word in spelled) and 2 * len(spelled) >= len(words)


def holds_a_sequence(text: str) -> bool:
    """Whether text that a reader leaves out has something in it that looks like a sequence."""
    return _LIKE_A_SEQUENCE.search(text) is not None
