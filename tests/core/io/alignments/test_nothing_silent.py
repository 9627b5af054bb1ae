"""The readers' rule: no letter or digit is dropped or reinterpreted silently.

A valid file is given one stray piece of text in or between its lines of residues. Reading it must
then fail, or warn, or show the text in a name or as the same letters in a row.
"""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aligndesk.core.io.alignments.files import parse, render
from aligndesk.core.io.alignments.registry import FORMATS
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError

FAMILIES = {
    "dna": ["ACGTTGCAAC" * 7, "ACGATGC--C" * 7, "ACTTTGCAAG" * 7],
    "protein": ["MKVLAEGIWQ" * 7, "MRVLAE--WQ" * 7, "MKILSEGIFQ" * 7],
}
WRITTEN = [name for name, each in FORMATS.items() if each.writable]
WORDS = ["Sequence unavailable", "see the notes", "Mus musculus", "Note: trimmed by hand, 2019"]


def file_of(format, rows):
    named = list(zip(["one", "two", "six"], rows, strict=True))
    match format:
        case "table":
            return "name\tsequence\n" + "".join(f"{name}\t{row}\n" for name, row in named)
        case "list":
            return "".join(f"{name} {row}\n" for name, row in named)
        case "bare":
            return f"ORIGIN\n{rows[0][:30]}\n{rows[0][30:]}\n"
        case "genbank":
            unit = "bp" if rows[0].startswith("A") else "aa"
            return f"LOCUS       one 70 {unit}\nORIGIN\n 1 {rows[0][:60]}\n61 {rows[0][60:]}\n//\n"
        case "maf":
            return "##maf\na\n" + "".join(f"s {name} 0 70 + 70 {row}\n" for name, row in named)
    return render(Alignment.from_sequences(dict(named)), format).data.decode()


def outcome(text):
    """The names and the letters, or None if the user was told of something."""
    try:
        loaded = parse(text.encode(), "in")
    except AlignDeskError:
        return None
    alignment = loaded.alignment
    labels = " ".join([*alignment.names, *alignment.descriptions, *alignment.metadata.columns])
    return None if loaded.warnings else (labels, "".join(alignment).replace("-", ""))


def places_among_residues(text):
    # MSF's first line and FASTQ's qualities are in capitals too.
    masked = re.sub(r"MULTIPLE_ALIGNMENT|(?<=\n\+\n).+", lambda found: "_" * len(found[0]), text)
    runs = re.finditer(r"[A-Z.-]{10,}", masked)
    return [place for run in runs for place in range(run.start(), run.end() + 1)]


every_format = pytest.mark.parametrize(
    "format", [*WRITTEN, "table", "list", "bare", "genbank", "maf"]
)


@every_format
@settings(max_examples=60)
@given(st.sampled_from(list(FAMILIES)), st.data())
def test_a_digit_or_a_letter_among_the_residues(format, family, data):
    text = file_of(format, FAMILIES[family])
    _, before = outcome(text) or pytest.fail("the clean file gives a warning")
    place = data.draw(st.sampled_from(places_among_residues(text)))
    stray = data.draw(st.sampled_from("0123456789AEXZaez"))
    replaced = data.draw(st.booleans()) and text[place].isalpha()
    found = outcome(text[:place] + stray + text[place + replaced :])
    if found and stray.isdigit():
        assert stray in found[0], "a digit vanished"
    elif found:
        assert found[1].count(stray) == before.count(stray) + 1 - (
            replaced and text[place] == stray
        )
        assert len(found[1]) == len(before) + 1 - replaced


@every_format
@settings(max_examples=40)
@given(st.sampled_from(list(FAMILIES)), st.sampled_from(WORDS), st.data())
def test_a_line_of_words_between_the_lines_of_residues(format, family, words, data):
    text = file_of(format, FAMILIES[family])
    _, before = outcome(text)
    end = text.index("\n", data.draw(st.sampled_from(places_among_residues(text)))) + 1
    found = outcome(f"{text[:end]}{words}\n{text[end:]}")
    assert found is None or (words in found[0] and found[1] == before)


@every_format
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("where", ["above", "below"])
def test_a_sequence_outside_the_data(format, family, where):
    text, row = file_of(format, FAMILIES[family]), FAMILIES[family][2][:12]
    found = outcome(f"extra {row}\n{text}" if where == "above" else f"{text}extra {row}\n")
    assert found is None or found[1].count(row) > outcome(text)[1].count(row)
