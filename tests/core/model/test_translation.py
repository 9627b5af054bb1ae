import itertools

import numpy as np
import pytest
from Bio.Seq import translate as biopython

from aligndesk.core import AlignDeskError, Alignment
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
