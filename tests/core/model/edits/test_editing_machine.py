"""Random edits, undos and redos, against everything that must hold after each."""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import CODES, GAP, Alphabet
from aligndesk.core.model.coordinates import FeatureColumns, shown_width, spans_of
from aligndesk.core.model.edits import columns, gaps, residues, rows
from aligndesk.core.model.edits.changes import Assign, Replace
from aligndesk.core.model.features import Feature
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.document import Document

numbers = st.integers(0, 1000)
blocks = st.tuples(st.sets(numbers, min_size=1, max_size=3), numbers, numbers)
selections = st.lists(blocks, min_size=1, max_size=2)
directions = st.sampled_from([-1, 1])


def state_of(alignment):
    return (
        alignment.matrix.shape,
        alignment.matrix.tobytes(),
        [*alignment.names, *alignment.descriptions, *alignment.row_ids],
        (alignment.features, alignment.hidden, alignment.unaligned),
        alignment.hidden_columns,
    )


def sequences_of(alignment):
    return {i: text.replace("-", "") for i, text in zip(alignment.row_ids, alignment, strict=True)}


class Editing(RuleBasedStateMachine):
    @initialize(texts=st.lists(st.text("ACgt---", min_size=1, max_size=9), min_size=1, max_size=5))
    def open(self, texts):
        self.alignment = Alignment.from_sequences(texts, alphabet=Alphabet.DNA)
        self.document = Document(self.alignment, "test")
        self.document.changed.connect(self.follow)
        self.history = [state_of(self.alignment)]
        self.mirror = self.alignment.matrix.copy()

    def follow(self, change):
        """Keep a copy up to date from the patches alone, as the live tree does."""
        if change.reshaped:
            self.mirror = self.alignment.matrix.copy()
            return
        for patch in change.patches:
            self.pad_mirror(patch.stop)
            assert np.array_equal(self.mirror[patch.rows, patch.start : patch.stop], patch.before)
            self.mirror[patch.rows, patch.start : patch.stop] = patch.after

    def pad_mirror(self, width):
        extra = max(0, width - self.mirror.shape[1])
        self.mirror = np.pad(self.mirror, ((0, 0), (0, extra)), constant_values=GAP)

    def select(self, drawn):
        shown, width = rows.shown_rows(self.alignment), max(1, self.alignment.width)
        chosen = []
        for lines, first, last in drawn:
            first, last = sorted((first % width, last % width))
            chosen.append(Block.of((shown[n % len(shown)] for n in lines), first, last + 1))
        return Selection.of(*chosen)

    def strips(self, drawn):
        """Gap edits count in places."""
        hidden = self.alignment.hidden_columns
        strips = Selection.of(*map(hidden.to_places, self.select(drawn).blocks)).strips()
        return strips or [Block.of([0], 0, 1)]

    def attempt(self, build, *arguments, guided=True):
        before, stack = sequences_of(self.alignment), self.document.undo_stack
        try:
            edit = build(self.alignment, *arguments)
        except AlignDeskError:
            return
        self.document.apply("edit", edit)
        self.history[stack.index() :] = [state_of(self.alignment)]
        if guided:
            assert sequences_of(self.alignment) == before

    @rule(drawn=selections, count=st.integers(1, 70))
    def insert_gaps(self, drawn, count):
        self.attempt(gaps.insert_gaps, self.strips(drawn), count)

    @rule(drawn=selections, count=st.integers(1, 2))
    def remove_gaps(self, drawn, count):
        before = [Block(r, start - count, start) for r, start, _ in self.strips(drawn)]
        self.attempt(gaps.remove_gaps, before)

    @rule(drawn=selections, by=st.sampled_from([-3, -1, 1, 3]))
    def slide(self, drawn, by):
        strips, by = gaps.slidable(self.alignment, self.strips(drawn), by)
        if by:
            self.attempt(gaps.slide, strips, by)

    @rule(drawn=selections, how=st.sampled_from([gaps.push, gaps.justify]), direction=directions)
    def push_or_justify(self, drawn, how, direction):
        self.attempt(how, self.strips(drawn), direction)

    @rule(how=st.sampled_from([gaps.drop_empty_columns, lambda a: Replace(a.ungapped())]))
    def tidy(self, how):
        self.attempt(how)

    @rule(drawn=selections, by=directions)
    def move_rows(self, drawn, by):
        self.attempt(rows.move_rows, self.select(drawn).rows, by)

    @rule(drawn=selections)
    def hide_rows(self, drawn):
        self.attempt(rows.hide_rows, self.select(drawn).rows)

    @rule(drawn=selections)
    def hide_columns(self, drawn):
        self.attempt(columns.hide_columns, self.select(drawn).columns)

    @rule(drawn=selections)
    def mark(self, drawn):
        feature = Feature("marked", spans_of(self.alignment, self.select(drawn)))
        self.attempt(lambda alignment: Assign("features", (*alignment.features, feature)))

    @rule(
        drawn=selections,
        how=st.sampled_from([rows.delete_rows, rows.duplicate_rows, residues.reverse_complement]),
    )
    def change_rows(self, drawn, how):
        self.attempt(how, self.select(drawn).rows, guided=False)

    @rule(drawn=selections)
    def delete_columns(self, drawn):
        self.attempt(residues.delete_columns, self.select(drawn).columns, guided=False)

    @rule(drawn=selections)
    def erase(self, drawn):
        self.attempt(residues.erase, self.select(drawn).blocks, guided=False)

    @rule(drawn=selections, text=st.text("AC-", min_size=1, max_size=3))
    def overtype(self, drawn, text):
        chosen, start, _ = self.select(drawn).hull
        cells = Alignment.from_sequences([text] * len(chosen)).matrix
        self.attempt(residues.overtype, chosen, start, cells, guided=False)

    @rule()
    def undo(self):
        self.document.undo_stack.undo()

    @rule()
    def redo(self):
        self.document.undo_stack.redo()

    @invariant()
    def the_state_is_that_of_its_place_in_the_history(self):
        assert state_of(self.alignment) == self.history[self.document.undo_stack.index()]

    @invariant()
    def what_is_kept_incrementally_equals_what_is_recomputed(self):
        alignment, width = self.alignment, self.alignment.width
        expected = [np.bincount(column, minlength=CODES) for column in alignment.codes().T]
        assert self.document.counts.at(np.arange(width)).tolist() == np.array(expected).tolist()
        every_row = np.arange(len(alignment))
        places = self.document.feature_places.in_rows(every_row)
        assert np.array_equal(places, FeatureColumns(alignment).in_rows(every_row))
        for row in every_row.tolist():
            assert np.array_equal(
                self.document.coordinates.columns_of(row), alignment.columns_of(row)
            )
        self.pad_mirror(width)
        assert np.array_equal(self.mirror[:, :width], alignment.matrix)
        assert (self.mirror[:, width:] == GAP).all()

    @invariant()
    def features_lie_within_their_rows_and_there_is_a_cell_for_the_cursor(self):
        sequences = sequences_of(self.alignment)
        for feature in self.alignment.features:
            for row_id, start, stop in feature.spans:
                assert row_id not in sequences or 0 <= start < stop <= len(sequences[row_id])
        assert shown_width(self.alignment) > 0
        assert self.alignment.hidden_columns.stop <= self.alignment.width

    def teardown(self):
        if hasattr(self, "document"):
            self.document.undo_stack.setIndex(0)
            assert state_of(self.alignment) == self.history[0]


TestEditing = Editing.TestCase
TestEditing.settings = settings(max_examples=120, stateful_step_count=30)
