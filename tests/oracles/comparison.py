"""Comparing alignments by listing every pair of residues. Rows are texts, in the same order."""

from itertools import combinations

from hypothesis import strategies as st


def columns(rows):
    """Each column as a set of (row, residue number)."""
    found = [set() for _ in rows[0]]
    for number, row in enumerate(rows):
        occupied = [column for column, letter in enumerate(row) if letter != "-"]
        for residue, column in enumerate(occupied):
            found[column].add((number, residue))
    return found


def pairs(sets):
    return {pair for column in sets for pair in combinations(sorted(column), 2)}


def scores(test, reference, core=False):
    """SP, TC and overlap, or None if the reference has no pair."""
    counted = {
        (number, residue)
        for number, row in enumerate(reference)
        for residue, letter in enumerate(row.replace("-", ""))
        if letter.isupper() or not core
    }
    ours, theirs = ([column & counted for column in columns(rows)] for rows in (test, reference))
    if not pairs(theirs):
        return None
    shared = len(pairs(ours) & pairs(theirs))
    kept = [any(column <= other for other in ours) for column in theirs if len(column) > 1]
    overlap = 2 * shared / (len(pairs(ours)) + len(pairs(theirs)))
    return shared / len(pairs(theirs)), sum(kept) / len(kept), overlap


def agreement(test, reference):
    """For each residue, its partners in both alignments and those in either, as two counts."""
    ours, theirs = (
        {residue: column - {residue} for column in columns(rows) for residue in column}
        for rows in (test, reference)
    )
    return {r: (len(ours[r] & theirs[r]), len(ours[r] | theirs[r])) for r in ours}


@st.composite
def two_layouts(draw):
    """Two alignments of the same few sequences."""
    sequences = draw(st.lists(st.text("ACDEacde", min_size=1, max_size=7), min_size=2, max_size=4))

    def layout():
        width = max(map(len, sequences)) + draw(st.integers(0, 3))
        rows = []
        for sequence in sequences:
            row = list(sequence)
            while len(row) < width:
                row.insert(draw(st.integers(0, len(row))), "-")
            rows.append("".join(row))
        return rows

    return layout(), layout()
