"""The parameters of a tree."""

from __future__ import annotations

from dataclasses import dataclass, replace

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.clustering.linkage import METHODS
from aligndesk.core.phylo.distance.corrections import MODELS, models_for
from aligndesk.core.runtime.options import Options, option

DELETIONS = {"pairwise": "Pairwise deletion", "complete": "Complete deletion"}


@dataclass(frozen=True, kw_only=True)
class TreeOptions(Options):
    method: str = option(
        "nj",
        "Method",
        "How clusters are joined. nj and bionj give unrooted trees; the others assume a "
        "molecular clock and give rooted ones.",
        choices=METHODS,
    )
    distance: str | None = option(
        None,
        "Distance",
        "The substitution model: p, jc, k2p, f81 or tn93 for nucleotides; p, poisson or kimura "
        "for proteins.",
        choices={name: model.title for name, model in MODELS.items()},
        unset="k2p or poisson",
    )
    deletion: str = option(
        "pairwise",
        "Gaps",
        "Whether a gap or an ambiguous letter removes its column for the pairs that it is in, "
        "or for all pairs.",
        choices=DELETIONS,
    )
    bootstrap: int = option(
        0,
        "Bootstrap replicates",
        "How often to resample the columns, to give each branch a support in percent.",
        minimum=0,
        maximum=1_000_000,
    )
    seed: int = option(1, "Seed", "The same seed gives the same supports.", minimum=0)

    def suited_to(self, alphabet: Alphabet) -> TreeOptions:
        """These options, less a distance that the alphabet does not have."""
        suits = self.distance is None or self.distance in models_for(alphabet)
        return self if suits else replace(self, distance=None)
