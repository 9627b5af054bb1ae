"""How alignments look, in every editor of a window and in the figures made from them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from aligndesk.core.analysis.columns import CONSERVATION
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.features import Kind
from aligndesk.core.runtime.options import Options, option
from aligndesk.widgets.editor.palettes import SCHEMES
from aligndesk.widgets.editor.schemes import Scheme
from aligndesk.widgets.editor.tracks import TRACKS, Track

THEMES = {"system": "As the System", "light": "Light", "dark": "Dark"}


@dataclass(frozen=True, kw_only=True)
class Preferences(Options):
    theme: str = option(
        "system",
        "Theme",
        "The colours of the window. Figures are always drawn on white.",
        choices=THEMES,
    )
    letter_size: int = option(
        13, "Letter size", "In pixels, for alignments as they open.", minimum=8, maximum=32
    )
    conservation: str = option(
        "entropy",
        "Conservation",
        "What the conservation track measures.",
        choices={name: measure.title for name, measure in CONSERVATION.items()},
    )
    consensus_threshold: int = option(
        0,
        "Consensus threshold",
        "The percentage of a column's residues that the consensus must cover. Below it, "
        "nucleotides get an IUPAC code and amino acids get X.",
        minimum=0,
        maximum=100,
    )


class Appearance(QObject):
    """The choices, and what there is to choose from. Plug-ins may add schemes and tracks."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.schemes: dict[str, Scheme] = {scheme.name: scheme for scheme in SCHEMES}
        self.costly_schemes: dict[str, Scheme] = {}
        """Those that take time to compute, and so are used only where they are asked for."""
        self.tracks: dict[str, Track] = {track.name: track for track in TRACKS}
        self.track_sources: list[Callable[[Alignment], Iterable[Track]]] = []
        """Each gives the tracks that an alignment brings with it, such as one for each trace."""
        self.preferences = Preferences()
        self.chosen_schemes = {"protein": "clustalx", "nucleotide": "nucleotide"}
        self.shown_tracks = {"annotations", "conservation", "consensus"}
        self.shown_kinds = {kind.value for kind in Kind if not kind.is_derived}

    def schemes_for(self, alphabet: Alphabet) -> dict[str, Scheme]:
        return {name: each for name, each in self.schemes.items() if alphabet in each.alphabets}

    def scheme_for(self, alphabet: Alphabet) -> Scheme:
        """The chosen scheme, or else the first that fits."""
        fitting = self.schemes_for(alphabet)
        return fitting.get(self.chosen_schemes[_family(alphabet)], next(iter(fitting.values())))

    def choose_scheme(self, name: str, alphabet: Alphabet) -> None:
        self.chosen_schemes[_family(alphabet)] = name
        self.changed.emit()

    def toggle_track(self, name: str) -> None:
        self.shown_tracks ^= {name}
        self.changed.emit()

    def toggle_kind(self, kind: Kind) -> None:
        self.shown_kinds ^= {kind.value}
        self.changed.emit()

    def show_kind(self, kind: Kind) -> None:
        if kind.value not in self.shown_kinds:
            self.toggle_kind(kind)

    def prefer(self, **values: Any) -> None:
        self.preferences = replace(self.preferences, **values)
        self.changed.emit()


def _family(alphabet: Alphabet) -> str:
    return "nucleotide" if alphabet.is_nucleotide else "protein"
