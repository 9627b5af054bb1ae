import itertools

import numpy as np
import pytest
from Bio.Seq import translate as biopython

from aligndesk.core import AlignDeskError, Alignment, Result, Task
from aligndesk.core.analysis.codons import by_translation
from aligndesk.core.model.codon_columns import translated
from aligndesk.core.model.translation import Reading, genetic_codes, translate


@pytest.mark.filterwarnings("ignore:This table contains")
def test_every_code_agrees_with_biopython():
    codons = "".join(map("".join, itertools.product("ACGT", repeat=3)))
    for code in genetic_codes():
        ours = translate(np.frombuffer(codons.encode(), np.uint8), code).tobytes().decode()
        assert ours == biopython(codons, table=code)


def test_gaps_ambiguity_and_frames():
    alignment = Alignment.from_sequences(["augGCN---A-GTAR", "ATGRCNTGAAAGTAA"])
    assert list(translated(alignment, Reading())) == ["MA-X*", "MX*K*"]
    assert translated(alignment, Reading(code=2)).text(1) == "MXWK*"
    assert translated(alignment, Reading(frame=2)).text(1) == "XXKV"


def test_an_unknown_code_is_named():
    with pytest.raises(AlignDeskError, match="no NCBI genetic code 7"):
        translated(Alignment.from_sequences(["ATG"]), Reading(code=7))


def test_aligning_by_translation_keeps_every_base_and_warns():
    def aligner(proteins, task):
        assert list(proteins) == ["M*KX", "MK--"]
        return Result(Alignment.from_sequences(["M*KX", "M-K-"]))

    warnings = []
    sequences = Alignment.from_sequences(["atgTAAAAGC", "ATGAAA"])
    result = by_translation(aligner)(sequences, Task(on_warning=warnings.append))
    assert list(result.alignment) == ["atgTAAAAGC--", "ATG---AAA---"]
    assert ["seq1" in text for text in warnings] == [True, True]
