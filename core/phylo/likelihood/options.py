"""The parameters of a maximum-likelihood tree."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.likelihood.models import parse_model
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.wording import counted

AUTOMATIC = "auto"
MODEL_HELP = (
    "auto chooses the substitution model by BIC. Or name one as IQ-TREE does, such as GTR+F+G4, "
    "HKY+F+I or LG+R4."
)


def terms_of_choice(name: str) -> str | None:
    """What follows `auto`, or IQ-TREE's word for it: nothing or `+ASC`. None for a named model."""
    found = re.fullmatch(r"(?:AUTO|MFP|TEST)(\+ASC)?", "".join(name.split()).upper())
    return found and (found[1] or "")


def model_for(name: str, alphabet: Alphabet) -> str:
    """`name`, or `auto` if it is a model for the other kind of sequence."""
    try:
        parse_model(name, Alphabet.PROTEIN if alphabet.is_nucleotide else Alphabet.DNA)
    except AlignDeskError:
        return name
    return AUTOMATIC


@dataclass(frozen=True, kw_only=True)
class ModelOptions(Options):
    """What our own search shares with IQ-TREE's."""

    model: str = option(AUTOMATIC, "Model", f"{MODEL_HELP} For SNPs, add +ASC to either.")
    partitions: str | None = option(
        None,
        "Partitions",
        "Sets of columns that each get their own model and rate: charsets for the alignment's "
        "character sets, codons for the three codon positions, or a RAxML or NEXUS file.",
        choices={"charsets": "Character sets", "codons": "Codon positions"},
        file=True,
        unset="none",
    )
    fast: bool = option(False, "Fast search", "Climb from one starting tree only.")
    bootstrap: int = option(
        0,
        "Ultrafast bootstrap",
        "How often to resample the columns, to give each branch a support. 1000 is usual.",
        minimum=0,
        maximum=100_000,
    )
    alrt: int = option(
        0,
        "SH-aLRT",
        "Replicates of the likelihood-ratio test of each branch against its NNIs. 1000 is usual.",
        minimum=0,
        maximum=100_000,
    )
    seed: int = option(1, "Seed", "The same seed gives the same result.", minimum=0)

    @property
    def supports_sentence(self) -> str:
        """To follow the sentence on how the tree was inferred."""
        asked = {"the SH-aLRT": self.alrt, "the ultrafast bootstrap": self.bootstrap}
        kinds = [f"{kind} with {counted(n, 'replicate')}" for kind, n in asked.items() if n]
        return f". Branch supports are from {' and '.join(kinds)}" if kinds else ""

    def suited_to(self, alphabet: Alphabet) -> ModelOptions:
        """These options, with defaults in place of those meant for the other kind of sequence."""
        codons = self.partitions == "codons" and not alphabet.is_nucleotide
        partitions = None if codons else self.partitions
        return replace(self, model=model_for(self.model, alphabet), partitions=partitions)


@dataclass(frozen=True, kw_only=True)
class LikelihoodOptions(ModelOptions):
    start: str | None = option(
        None,
        "Starting tree",
        "A tree file to start from. Rows that it lacks are added.",
        file=True,
        unset="by parsimony",
    )
    fixed_topology: bool = option(
        False, "Fixed topology", "Keep the starting tree, and estimate only lengths and the model."
    )
    fixed_lengths: bool = option(
        False, "Fixed lengths", "Keep the starting tree with its branch lengths too."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.keeps_topology and not self.start:
            raise AlignDeskError("A fixed topology needs a starting tree.")
        if self.keeps_topology and self.bootstrap:
            raise AlignDeskError(
                "The ultrafast bootstrap needs a search; on a fixed topology, use SH-aLRT."
            )

    @property
    def keeps_topology(self) -> bool:
        return self.fixed_topology or self.fixed_lengths
