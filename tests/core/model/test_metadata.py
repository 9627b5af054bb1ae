import numpy as np

from aligndesk import Alignment
from aligndesk.core.model.edits.changes import Change, DeleteRows
from aligndesk.core.model.metadata import Metadata

COUNTRIES = Metadata({"country": {0: "Peru", 1: "Chad"}})


def test_cells_are_written_over_and_cleared():
    table = COUNTRIES.updated(Metadata({"country": {0: "", 2: "Fiji"}, "year": {1: "2007"}}))
    assert table == Metadata({"country": {1: "Chad", 2: "Fiji"}, "year": {1: "2007"}})
    assert COUNTRIES.values("country", [2, 0]) == ["", "Peru"]


def test_renumbering_keeps_only_the_rows_named():
    assert COUNTRIES.renumbered({1: 7}) == Metadata({"country": {7: "Chad"}})


def test_undo_brings_back_the_cells_of_a_removed_row():
    alignment = Alignment.from_sequences(["AC", "AG"])
    alignment.metadata = COUNTRIES
    undo = DeleteRows(np.array([0])).apply(alignment, Change())
    assert alignment.metadata.values("country", alignment.row_ids) == ["Chad"]
    undo.apply(alignment, Change())
    assert alignment.metadata.values("country", alignment.row_ids) == ["Peru", "Chad"]
