"""Substitution matrices, by name or from a file, laid out by an alphabet's codes."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path

import numpy as np

from aligndesk.core.model.alphabet import CODES, Alphabet
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import read_text
from aligndesk.core.runtime.wording import listed
from aligndesk.core.scoring.matrix_file import Table, parse_matrix

UNIT = "unit"
TRANSITION = "transition"

MATRICES = {
    **{f"BLOSUM{n}": f"BLOSUM{n}" for n in (30, 45, 50, 62, 80, 90)},
    **{f"PAM{n}": f"PAM{n}" for n in (30, 70, 120, 160, 250, 350)},
    **{f"GONNET{n}": f"Gonnet{n}" for n in (80, 120, 160, 250, 350)},
    TRANSITION: "Transition/transversion (nucleotides)",
    "NUC.4.4": "NUC.4.4 (nucleotides)",
    UNIT: "Unit (identical or not)",
}
"""The names that menus offer, with their titles. The other members of each series work too."""

_GONNET_DISTANCES = range(40, 501)


def similarity(name_or_path: str, alphabet: Alphabet) -> F64x2:
    """The similarity of every two codes of `alphabet`, as a 32 × 32 array.

    An ambiguity code that the matrix lacks scores the mean over the residues it stands for.
    Codes that no symbol has, the gap's among them, score 0.
    """
    size = len(alphabet.symbols)
    scores = np.zeros((CODES, CODES))
    if name_or_path.lower() == UNIT:
        scores[:size, :size] = np.eye(size)
        return scores
    table = _table(name_or_path)
    if _is_for_protein(table) and alphabet.is_nucleotide:
        raise AlignDeskError(
            f"The matrix {name_or_path} is for proteins, but the sequences are {alphabet.title}."
        )
    shares = _shares(table, alphabet, name_or_path)
    filled = shares @ table.scores @ shares.T
    scores[:size, :size] = np.round((filled + filled.T) / 2, 9)
    return scores


def matrix_alphabet(name_or_path: str, detected: Alphabet) -> Alphabet:
    """The alphabet in which to read the letters: to a protein matrix, `ACGT` is a peptide."""
    if name_or_path.lower() != UNIT and _is_for_protein(_table(name_or_path)):
        return Alphabet.PROTEIN
    return detected


def _is_for_protein(table: Table) -> bool:
    return any(symbol in table.symbols for symbol in "EFILPQ")


def _shares(table: Table, alphabet: Alphabet, origin: str) -> F64x2:
    """How much each of the table's rows contributes to each symbol of the alphabet."""
    rows = {symbol: row for row, symbol in enumerate(table.symbols)}
    if alphabet.is_nucleotide and (either := rows.get("T", rows.get("U"))) is not None:
        rows["T"] = rows["U"] = either
    if missing := [each for each in alphabet.symbols[: alphabet.size] if each not in rows]:
        raise AlignDeskError(
            f"The matrix {origin} has no scores for {listed(missing)}, "
            f"which {alphabet.title} sequences need."
        )
    shares = np.zeros((len(alphabet.symbols), len(table.symbols)))
    for code, (symbol, meanings) in enumerate(alphabet.meanings.items()):
        sources = symbol if symbol in rows else meanings
        shares[code, [rows[source] for source in sources]] = 1 / len(sources)
    return shares


def _table(name_or_path: str) -> Table:
    if (table := _built_in(name_or_path.upper())) is not None:
        return table
    if not Path(name_or_path).exists():
        raise AlignDeskError(
            f"The matrix {name_or_path!r} is neither a file nor a known name, such as BLOSUM62, "
            f"PAM250, GONNET160, {TRANSITION} or {UNIT}."
        )
    return parse_matrix(read_text(name_or_path), name_or_path)


@cache
def _built_in(name: str) -> Table | None:
    if name == TRANSITION.upper():
        scores = [[2, -2, -1, -2], [-2, 2, -2, -1], [-1, -2, 2, -2], [-2, -1, -2, 2]]
        return Table("ACGT", np.array(scores, float))
    if gonnet := re.fullmatch(r"GONNET(?:1992|([0-9]{2,3}))?", name):
        distance = int(gonnet[1] or 250)
        return _gonnet(distance) if distance in _GONNET_DISTANCES else None

    from scoring_matrices.lib import ScoringMatrix

    try:
        matrix = ScoringMatrix.from_name(name)
    except ValueError:
        return None
    known = np.array(matrix, float).round(4)  # the library holds decimals in single precision
    return Table(matrix.alphabet, np.maximum(known, known[np.isfinite(known)].min()))


def _gonnet(distance: int) -> Table:
    """The matrix of Gonnet, Cohen and Benner (1992), moved from 250 PAM by a matrix power."""
    from Bio.Align import substitution_matrices

    published = substitution_matrices.load("GONNET1992")
    symbols, scores = "".join(published.alphabet), np.array(published)
    if distance == 250:
        return Table(symbols, scores)
    odds = 10 ** (scores / 10)
    # Each row of mutation probabilities, odds × frequencies, sums to 1.
    roots = np.sqrt(np.linalg.solve(odds, np.ones(len(odds))))
    scale = np.outer(roots, roots)
    values, vectors = np.linalg.eigh(odds * scale)
    moved = (vectors * values ** (distance / 250)) @ vectors.T / scale
    return Table(symbols, np.round(10 * np.log10((moved + moved.T) / 2), 1))
