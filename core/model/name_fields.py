"""Columns of metadata that are cut from the rows' names and descriptions."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.column_types import ColumnType, typed_column
from aligndesk.core.model.labels import organism_in
from aligndesk.core.model.metadata import Metadata, unused_title

SEPARATORS = "|/_;:@- "

_ACCESSION = re.compile(r"EPI_?(?:ISL_)?[0-9]+|[A-Z]{1,4}_?[0-9]{5,}(?:\.[0-9]+)?")
_YEAR = re.compile(r"(?:19|20)[0-9]{2}")
_MODIFIER = re.compile(r"\[([\w -]{1,40})=([^\]]*)\]")
_UNIPROT = re.compile(r"\b(GN|OX|PE|SV)=(\S+)")
_UNIPROT_TITLES = {"GN": "gene", "OX": "taxon id", "PE": "evidence", "SV": "version"}
_KEYWORD = re.compile(r"\b(strain|isolate|voucher|clone|haplotype|serovar|segment) ([^\s,;]+)")


def separators_in(texts: Sequence[str]) -> list[str]:
    """The separators that at least half of the texts have, the likeliest first."""
    return [mark for mark in SEPARATORS if 2 * sum(mark in text for text in texts) >= len(texts)]


def split_fields(texts: Sequence[str], row_ids: Sequence[int], separator: str) -> Metadata:
    """A column for each field of texts such as `A/Texas/1/2007|2007-02-20|USA`.

    Fields are counted from the left. Columns of dates, years and accessions are titled so.
    """
    parts = [[part.strip() for part in text.split(separator)] for text in texts]
    columns: dict[str, dict[int, str]] = {}
    for index in range(min(50, max(map(len, parts), default=0))):
        rows = zip(row_ids, parts, strict=True)
        cells = {row_id: row[index] for row_id, row in rows if row[index : index + 1] > [""]}
        if cells:
            title = _title_for(list(cells.values())) or f"field {index + 1}"
            columns[unused_title(title, columns)] = cells
    return Metadata(columns)


def uneven_rows(texts: Sequence[str], separator: str) -> list[int]:
    """The rows with another number of fields than most, whose fields may be in wrong columns."""
    counts = [text.count(separator) for text in texts]
    usual = Counter(counts).most_common(1)[0][0]
    return [row for row, count in enumerate(counts) if count != usual]


def described_fields(alignment: Alignment) -> Metadata:
    """What NCBI's and UniProt's descriptions state: the organism, the strain, `[key=value]`."""
    columns: dict[str, dict[int, str]] = {}
    for row_id, description in zip(alignment.row_ids, alignment.descriptions, strict=True):
        for title, text in _stated(description, alignment.alphabet.is_nucleotide).items():
            if text:
                columns.setdefault(title, {})[row_id] = text
    return Metadata(columns)


def _stated(description: str, nucleotide: bool) -> Mapping[str, str]:
    return {
        "organism": organism_in(description, nucleotide=nucleotide),
        **dict(_KEYWORD.findall(description)),
        **{_UNIPROT_TITLES[key]: value for key, value in _UNIPROT.findall(description)},
        **{key.strip().lower(): value.strip() for key, value in _MODIFIER.findall(description)},
    }


def _title_for(texts: Sequence[str]) -> str:
    if all(map(_YEAR.fullmatch, texts)):
        return "year"
    if sum(bool(_ACCESSION.fullmatch(text)) for text in texts) > len(texts) / 2:
        return "accession"
    column = typed_column(texts)
    return "date" if column.type is ColumnType.DATE or column.needs_date_order else ""
