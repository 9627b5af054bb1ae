"""The parameters of the tree methods that work from distances."""

from __future__ import annotations

from dataclasses import dataclass, replace

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.distance.corrections import (
    CORRECTIONS,
    chosen_correction,
    corrections_for,
)
from aligndesk.core.phylo.likelihood.options import AUTOMATIC, MODEL_HELP, model_for
from aligndesk.core.runtime.options import Automatic, Options, option

DELETIONS = {"pairwise": "Pairwise deletion", "complete": "Complete deletion"}


@dataclass(frozen=True, kw_only=True)
class DistanceOptions(Options):
    distance: str | None = option(
        None,
        "Distance",
        "How differences are corrected for repeated substitutions: p, jc, k2p, f81 or tn93 for "
        "nucleotides; p, poisson or kimura for proteins; or ml, by maximum likelihood under the "
        "model.",
        choices={name: correction.title for name, correction in CORRECTIONS.items()},
        unset="k2p or poisson",
    )
    gamma: float | None = option(
        None,
        "Gamma shape",
        "Corrects a distance for rates that vary among sites. The smaller, the more they vary.",
        minimum=0.05,
        maximum=1000,
        unset="equal rates",
    )
    model: str = option(AUTOMATIC, "Model", f"For maximum likelihood. {MODEL_HELP}")
    deletion: str = option(
        "pairwise",
        "Gaps",
        "Whether a column with a gap or an ambiguous letter is left out only for the pairs that "
        "include that row, or for all pairs.",
        choices=DELETIONS,
    )
    bootstrap: int = option(
        0,
        "Bootstrap replicates",
        "How often to resample the columns, to give each branch a support in percent.",
        minimum=0,
        maximum=1_000_000,
    )
    seed: int = option(1, "Seed", "The same seed gives the same result.", minimum=0)

    def automatic_values(self, sequences: Alignment | None) -> dict[str, Automatic]:
        if sequences is None:
            return {}
        usual = chosen_correction(None, sequences.alphabet)
        return {"distance": Automatic(usual.title, f"for {sequences.alphabet.title}")}

    def suited_to(self, alphabet: Alphabet) -> DistanceOptions:
        """These options, with the default in place of a distance meant for another alphabet."""
        suits = self.distance is None or self.distance in corrections_for(alphabet)
        model = model_for(self.model, alphabet)
        if suits and model == self.model:  # the menus ask many times after every edit
            return self
        return replace(self, distance=self.distance if suits else None, model=model)
