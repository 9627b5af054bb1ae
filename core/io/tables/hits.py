"""The matches of a search as a table."""

from __future__ import annotations

from itertools import chain

from aligndesk.core.analysis.search import MotifHit, Query, SearchResult, hits_of, matched_text
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.files.spreadsheets import to_csv


def hits_table(alignment: Alignment, query: Query, found: SearchResult, delimiter: str) -> str:
    """The strand is spelled out, since a spreadsheet would take + or − for a formula."""
    rows = (
        [
            name,
            start,
            end,
            "forward" if strand == "+" else "reverse",
            mismatches,
            matched_text(alignment, query, found, index),
        ]
        for index, (name, start, end, strand, mismatches) in enumerate(hits_of(alignment, found))
    )
    return to_csv(chain([[*MotifHit._fields, "match"]], rows), delimiter)
