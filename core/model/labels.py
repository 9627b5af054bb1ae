"""What rows are called on screen and in figures: their names, or something more telling."""

from __future__ import annotations

import re

from aligndesk.core.model.alignment import Alignment

LABELS = {
    "name": "Name",
    "name and description": "Name and description",
    "description": "Description",
    "organism": "Organism",
    "organism and name": "Organism and name",
}
"""The title of each style of label. `METADATA` followed by a column's title is a style too."""

METADATA = "metadata:"

_STATED = (
    re.compile(r"\[organism=([^\]]+)\]", re.IGNORECASE),  # NCBI's modifier
    re.compile(r"\b(?:OS|Tax)=(.+?)(?= \(| [A-Za-z]{2,5}=|$)"),  # UniProt and UniRef
    re.compile(r"\[((?:\[[^\]=]+\] )?[^\[\]=]+)\]\.?$"),  # NCBI's proteins
)
_REMARK = re.compile(r"(?:[A-Z_]{3,}(?:[ _][A-Za-z]+)?: )*(?:[A-Z]{1,2}_?[0-9.]+ )?")
_VIRUS = re.compile(r"[A-Z][^,;(]*?(?:virus|phage|viroid)(?: (?:type )?[0-9]+[a-z]?\b)?(?![a-z])")
_HOST_GENE = re.compile(r"virus.{0,20} (?:receptor|oncogene|integration|resistance)")
_BINOMIAL = re.compile(r"(?:Candidatus |Uncultured )?[A-Z][a-z]+ (?:sp\.|[a-z]{3,}\b)")


def row_labels(alignment: Alignment, style: str) -> list[str]:
    """A label for each row. A row that lacks what the style asks for keeps its name."""
    names, descriptions = alignment.names, alignment.descriptions
    if style == "name and description":
        return [f"{name} {text}".strip() for name, text in zip(names, descriptions, strict=True)]
    if style == "organism and name":
        pairs = zip(organisms(alignment), names, strict=True)
        return [f"{organism} ({name})" if organism else name for organism, name in pairs]
    if style == "description":
        texts = descriptions
    elif style == "organism":
        texts = organisms(alignment)
    elif (title := style.removeprefix(METADATA)) != style and title in alignment.metadata.columns:
        texts = alignment.metadata.values(title, alignment.row_ids)
    else:
        return names
    return [text or name for text, name in zip(texts, names, strict=True)]


def organisms(alignment: Alignment) -> list[str]:
    """Each row's organism, from the metadata or else its description; "" where neither says."""
    columns = alignment.metadata.columns
    titles = [title for title in columns if title.casefold() in ("organism", "species")]
    known = columns[titles[0]] if titles else {}
    nucleotide = alignment.alphabet.is_nucleotide
    return [
        known.get(row_id) or organism_in(description, nucleotide=nucleotide)
        for row_id, description in zip(alignment.row_ids, alignment.descriptions, strict=True)
    ]


def organism_in(description: str, *, nucleotide: bool) -> str:
    """The organism in a description from NCBI or UniProt.

    The title of a nucleotide record begins with the organism and has no mark where it ends, so
    there a species' two words or a virus's name are taken.
    """
    description = description[:2000]
    for pattern in _STATED:
        if found := pattern.search(description):
            return found[1].strip()
    if not nucleotide:
        return ""
    title = _REMARK.sub("", description, count=1)
    found = (not _HOST_GENE.search(title) and _VIRUS.match(title)) or _BINOMIAL.match(title)
    return found[0] if found else ""
