"""The ways to colour structures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.io.structures.writing import distinct_colour
from aligndesk.core.runtime.arrays import F64x1, I64x1, I64x2, U8x2
from aligndesk.core.structure.chain import Chain
from aligndesk.core.structure.mapping import PlacedChain
from aligndesk.core.structure.secondary import COIL, HELIX, STRAND
from aligndesk.widgets.common.theme import current_theme
from aligndesk.widgets.editor.axis import Axis
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.schemes import Scheme, Swatch
from aligndesk.widgets.editor.tracks import Conservation
from aligndesk.widgets.editor.view import View
from aligndesk.widgets.structure.scene import rgb

COLOURINGS = {
    "editor": "Colours of the alignment",
    "structure": "A colour for each structure",
    "conservation": "Conservation",
    "reliability": "Reliability",
    "agreement": "Structural agreement (lDDT)",
    "confidence": "pLDDT or B-factor",
    "secondary": "Secondary structure",
}

_PLAIN = "#dcdfe4"  # for a residue that has no colour


class Classes(NamedTuple):
    """Ranges of a value, each with a swatch. `limits` are where the second and later begin."""

    limits: tuple[float, ...]
    swatches: tuple[Swatch, ...]

    def shades(self, values: F64x1) -> I64x1:
        """The swatch of each value, counting from 1, or 0 for NaN."""
        return np.where(np.isnan(values), 0, np.digitize(values, self.limits) + 1)


def _classes(limits: tuple[float, ...], colours: str, meanings: str) -> Classes:
    return Classes(limits, tuple(map(Swatch, colours.split(), meanings.split("|"))))


SECONDARY = {
    HELIX: Swatch("#e8677d", "helix"),
    STRAND: Swatch("#f2bd42", "strand"),
    COIL: Swatch("#b9c0cb", "coil"),
}
PLDDT = _classes(  # the colours of the AlphaFold database
    (50, 70, 90), "#ff7d45 #ffdb13 #65cbf3 #2468e0", "pLDDT under 50|50–70|70–90|over 90"
)
B_FACTOR = _classes(
    (-0.8, -0.2, 0.5, 1.5),
    "#4f86d9 #a5c6ec #efe9dc #f4a97c #e0553f",
    "lowest B-factors|low|average|high|highest",
)
_CONSERVATION = _classes(
    (0.2, 0.4, 0.6, 0.8),
    "#2fb0bd #a4dfe3 #f1eef0 #e8a0c4 #b03070",
    "conservation under 0.2|0.2–0.4|0.4–0.6|0.6–0.8|over 0.8",
)
_AGREEMENT = _classes(
    (0.5, 0.6, 0.7, 0.8),
    "#ee7a4b #f8b56e #f6e3a1 #9fcbe8 #4f8fd9",
    "lDDT under 0.5|0.5–0.6|0.6–0.7|0.7–0.8|over 0.8",
)


def confidence_shades(chain: Chain) -> tuple[Classes, I64x1]:
    """pLDDT in its usual classes, or B-factors in standard deviations from the chain's mean."""
    values = chain.b_factors
    if chain.predicted:
        return PLDDT, PLDDT.shades(values)
    spread = float(values.std()) or np.nan  # NMR models have none
    return B_FACTOR, B_FACTOR.shades((values - values.mean()) / spread)


def residue_colours(
    colouring: str, view: View, chains: Sequence[PlacedChain], agreement: F64x1 | None
) -> tuple[list[U8x2], list[Swatch]]:
    """The colours of each chain's residues, and the legend."""
    if colouring == "structure":
        colours = [distinct_colour(number) for number in range(len(chains))]
        return [
            np.tile(rgb(c), (len(p.chain), 1)) for c, p in zip(colours, chains, strict=True)
        ], []
    if colouring == "secondary":
        swatches, states = list(SECONDARY.values()), list(SECONDARY)
        shades = (np.array([states.index(s) + 1 for s in p.chain.secondary]) for p in chains)
        return [_painted(swatches, each) for each in shades], swatches
    if colouring == "confidence":
        found = [confidence_shades(each.chain) for each in chains]
        legend = dict.fromkeys(s for scale, shades in found if shades.any() for s in scale.swatches)
        return [_painted(scale.swatches, shades) for scale, shades in found], list(legend)

    width = view.alignment.width
    if colouring in ("conservation", "agreement"):
        scale, values = _AGREEMENT, np.full(width, np.nan)
        if colouring == "conservation":
            scale, values = _CONSERVATION, Conservation().values(view, np.arange(width))
        elif agreement is not None:
            values[: len(agreement)] = agreement[:width]
        cells, swatches = np.tile(scale.shades(values), (len(chains), 1)), list(scale.swatches)
    else:
        scheme = view.scheme if colouring == "editor" else view.appearance.costly_schemes[colouring]
        cells, swatches = _scheme_shades(scheme, view, chains), list(scheme.swatches)
    painted = [
        _painted(swatches, np.append(row, 0)[each.columns()])
        for row, each in zip(cells, chains, strict=True)
    ]
    return painted, swatches if colouring != "editor" else []


def _scheme_shades(scheme: Scheme, view: View, chains: Sequence[PlacedChain]) -> I64x2:
    """The shades of the chains' whole rows. Hidden columns have none."""
    rows, places = np.array([each.row for each in chains]), view.across.count
    across, down = (Axis(count, 16, extent=16.0 * count) for count in (places, len(rows)))
    frame = Frame(view, across, down, rows, current_theme())
    shades = np.zeros((len(rows), view.alignment.width), np.int64)
    shades[:, frame.columns] = scheme.shades(frame)
    return shades


def _painted(swatches: Sequence[Swatch], shades: I64x1) -> U8x2:
    return np.array([rgb(_PLAIN), *(rgb(each.colour) for each in swatches)])[shades]
