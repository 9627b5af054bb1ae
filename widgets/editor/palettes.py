"""The colour schemes that come with AlignDesk, and users' own."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from string import ascii_uppercase

import numpy as np

from aligndesk.core.io.colour_schemes import LetterColour, OwnColours
from aligndesk.core.model.alphabet import CODES, GAP_CODE, Alphabet
from aligndesk.core.runtime.arrays import F64x2, I32x2, I64x1, U8x2
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.editor.grid import shown_colour
from aligndesk.widgets.editor.schemes import (
    NUCLEOTIDES,
    PROTEINS,
    ColumnScheme,
    LetterScheme,
    Scheme,
    Swatch,
)


def _groups(*groups: tuple[str, str, str]) -> dict[str, Swatch]:
    return {
        letters: Swatch(colour, f"{' '.join(letters)}: {what}" if what else " ".join(letters))
        for letters, colour, what in groups
    }


def _letters(colours: Mapping[str, str]) -> dict[str, Swatch]:
    return _groups(*((letters, colour, "") for letters, colour in colours.items()))


RESIDUE_TYPES = LetterScheme(
    "types",
    "Residue Types",
    _groups(
        ("AILMFWV", "#80a0f0", "hydrophobic"),
        ("KR", "#f0604f", "positive"),
        ("DE", "#c868c8", "negative"),
        ("NQST", "#45c445", "polar"),
        ("C", "#f09898", "cysteine"),
        ("G", "#f09048", "glycine"),
        ("P", "#d0d020", "proline"),
        ("HY", "#30b4b4", "aromatic"),
    ),
    PROTEINS,
)


class ClustalX(ColumnScheme):
    """The colours of `RESIDUE_TYPES`, but only where the column has enough similar residues."""

    def __init__(self) -> None:
        super().__init__("clustalx", "Clustal X", RESIDUE_TYPES.swatches, PROTEINS)

    def by_code(self, counts: I32x2, alphabet: Alphabet) -> U8x2:
        shares = np.ascontiguousarray(counts.T) / max(1, counts[:1].sum())

        def of(letters: str) -> F64x2:
            return shares[_codes(letters)]

        hydrophobic, basic = of("WLVIMAFCYHP").sum(0) > 0.6, of("KR").sum(0) > 0.6
        acidic, like_q = of("ED").sum(0) > 0.5, of("QE").sum(0) > 0.5
        supported = {
            "AILMFWVC": hydrophobic,
            "KR": basic | (of("KRQ").max(0) > 0.8),
            "E": basic | like_q | acidic | (of("EQD").max(0) > 0.85),
            "D": basic | acidic | (of("DEN").max(0) > 0.85),
            "N": (of("N")[0] > 0.5) | (of("ND").max(0) > 0.85),
            "Q": basic | like_q | (of("QEKR").max(0) > 0.85),
            "ST": hydrophobic | (of("ST").sum(0) > 0.5),
            "HY": hydrophobic | (of("WYACPQFHILMV").max(0) > 0.85),
            "G": True,
            "P": True,
        }
        shades = np.zeros((CODES, len(counts)), np.uint8)
        for letters, holds in supported.items():  # cysteine is hydrophobic unless it is conserved
            shades[_codes(letters)] = RESIDUE_TYPES.table[ord(letters[0])] * holds
        shades[_codes("C"), of("C")[0] > 0.85] = RESIDUE_TYPES.table[ord("C")]
        return shades.T


@cache
def _codes(amino_acids: str) -> I64x1:
    return Alphabet.PROTEIN.table[list(amino_acids.encode())].astype(np.int64)


class Identity(ColumnScheme):
    _LEVELS = (0.4, 0.6, 0.8)

    def __init__(self) -> None:
        colours = ("#d3d6fb", "#a3aaf5", "#7480ee")
        swatches = [
            Swatch(colour, f"in over {level:.0%} of the rows")
            for colour, level in zip(colours, self._LEVELS, strict=True)
        ]
        super().__init__("identity", "Identity", swatches)

    def by_code(self, counts: I32x2, alphabet: Alphabet) -> U8x2:
        shades = np.searchsorted(self._LEVELS, counts / max(1, counts[:1].sum())).astype(np.uint8)
        shades[:, alphabet.size :] = 0
        return shades


class Blosum62(ColumnScheme):
    def __init__(self) -> None:
        swatches = [
            Swatch("#ccd0fa", "scores above 0 with the commonest residue"),
            Swatch("#8690f0", "the commonest residue"),
        ]
        super().__init__("blosum62", "BLOSUM62", swatches, PROTEINS)

    def by_code(self, counts: I32x2, alphabet: Alphabet) -> U8x2:
        shades: U8x2 = _blosum_shades()[counts[:, : alphabet.size].argmax(axis=1)]
        return shades


@cache
def _blosum_shades() -> U8x2:
    from aligndesk.core.scoring.matrices import similarity

    shades = (similarity("BLOSUM62", Alphabet.PROTEIN) > 0).astype(np.uint8)
    np.fill_diagonal(shades, 2)
    shades[:, GAP_CODE] = 0
    return shades


def _hydrophobicity() -> dict[str, Swatch]:
    """Kyte and Doolittle's (1982) scale, from red through purple to blue."""
    scale = {"I": 4.5, "V": 4.2, "L": 3.8, "F": 2.8, "C": 2.5, "M": 1.9, "A": 1.8, "G": -0.4}
    scale |= {"T": -0.7, "S": -0.8, "W": -0.9, "Y": -1.3, "P": -1.6, "H": -3.2, "EQDN": -3.5}
    scale |= {"K": -3.9, "R": -4.5}
    return _groups(
        *(
            (
                letters,
                f"#{round(165 + 20 * value):02x}66{round(165 - 20 * value):02x}",
                f"{value:+}",
            )
            for letters, value in scale.items()
        )
    )


BASES = LetterScheme(
    "nucleotide",
    "Nucleotide",
    _letters({"A": "#6cc96c", "C": "#6ba6f2", "G": "#f5bd4a", "TU": "#f2796f"}),
    NUCLEOTIDES,
)

SCHEMES: tuple[Scheme, ...] = (
    ClustalX(),
    RESIDUE_TYPES,
    LetterScheme(
        "zappo",
        "Zappo",
        _groups(
            ("ILVAM", "#ffafaf", "aliphatic"),
            ("FWY", "#ffc800", "aromatic"),
            ("KRH", "#6464ff", "positive"),
            ("DE", "#ff0000", "negative"),
            ("STNQ", "#00ff00", "hydrophilic"),
            ("PG", "#ff00ff", "special conformation"),
            ("C", "#ffff00", "cysteine"),
        ),
        PROTEINS,
    ),
    LetterScheme(
        "taylor",
        "Taylor",
        _letters(
            {"A": "#ccff00", "V": "#99ff00", "I": "#66ff00", "L": "#33ff00", "M": "#00ff00"}
            | {"F": "#00ff66", "Y": "#00ffcc", "W": "#00ccff", "H": "#0066ff", "R": "#0000ff"}
            | {"K": "#6600ff", "N": "#cc00ff", "Q": "#ff00cc", "E": "#ff0066", "D": "#ff0000"}
            | {"S": "#ff3300", "T": "#ff6600", "G": "#ff9900", "P": "#ffcc00", "C": "#ffff00"}
        ),
        PROTEINS,
    ),
    LetterScheme("hydrophobicity", "Hydrophobicity", _hydrophobicity(), PROTEINS),
    Blosum62(),
    # The two colour-blind-safe schemes use Okabe and Ito's colours.
    LetterScheme(
        "safe-protein",
        "Colour-blind Safe",
        _groups(
            ("AILMV", "#56b4e9", "aliphatic"),
            ("FWY", "#0072b2", "aromatic"),
            ("KRH", "#d55e00", "positive"),
            ("DE", "#cc79a7", "negative"),
            ("NQST", "#009e73", "polar"),
            ("GP", "#e69f00", "special conformation"),
            ("C", "#f0e442", "cysteine"),
        ),
        PROTEINS,
    ),
    BASES,
    LetterScheme(
        "purines",
        "Purine and Pyrimidine",
        _groups(("AGR", "#f2a2e8", "purine"), ("CTUY", "#6fdcd0", "pyrimidine")),
        NUCLEOTIDES,
    ),
    LetterScheme(
        "safe-nucleotide",
        "Colour-blind Safe Bases",
        _letters({"A": "#009e73", "C": "#56b4e9", "G": "#f0e442", "TU": "#d55e00"}),
        NUCLEOTIDES,
    ),
    Identity(),
    LetterScheme("none", "None", {}),
)


class OwnScheme(LetterScheme):
    """A user's scheme, in exactly the colours that were chosen."""

    def __init__(self, colours: OwnColours) -> None:
        groups = {
            letters: each._replace(exact=True) for letters, each in _groups(*colours.groups).items()
        }
        kind, alphabets = (
            ("nucleotide", NUCLEOTIDES) if colours.is_nucleotide else ("protein", PROTEINS)
        )
        super().__init__(f"own {kind}: {colours.title}", colours.title, groups, alphabets)
        self.colours = colours


def editable_copy(scheme: Scheme, alphabet: Alphabet) -> OwnColours:
    """What to start editing from. A scheme that depends on the column gives way to a plain one."""
    if isinstance(scheme, OwnScheme):
        return scheme.colours
    plain = scheme if isinstance(scheme, LetterScheme) else letter_scheme(alphabet)
    groups = (
        LetterColour(
            "".join(letter for letter in ascii_uppercase if plain.table[ord(letter)] == shade),
            shown_colour(swatch, LIGHT).name(),
            swatch.meaning.partition(": ")[2],
        )
        for shade, swatch in enumerate(plain.swatches, 1)
    )
    return OwnColours("My colours", alphabet.is_nucleotide, tuple(groups))


def letter_scheme(alphabet: Alphabet) -> LetterScheme:
    """The colours for letters outside the alignment, as in the consensus or a logo."""
    return BASES if alphabet.is_nucleotide else RESIDUE_TYPES
