import numpy as np
import pytest

from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.io.alignments.files import load
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.consistency.engine import ConsistencySettings, align_consistently
from aligndesk.core.msa.consistency.enrichment import Enrichment
from aligndesk.core.msa.consistency.pair_table import PairTable
from aligndesk.core.msa.progressive.engine import anchored_family
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.profiles import STARTS
from aligndesk.core.runtime.task import Task


def table_of(*sequences):
    family = anchored_family(Alignment.from_sequences(sequences), Task(1))
    return PairTable([family.group(number) for number in range(len(sequences))])


def matches(*triples):
    first, second, weight = np.array(triples).T
    return Matches(first.astype(np.int32), second.astype(np.int32), weight.astype(np.float32))


def test_a_second_comparison_is_averaged_with_the_first():
    table = table_of("MKW", "MRW")
    table.compare(table.pairs, lambda *_: matches((0, 0, 1), (1, 1, 0.5), (2, 1, 0.03)), Task(1))
    assert table.distances[0, 1] == table.distances[1, 0] == 0.5
    table.compare(table.pairs, lambda *_: matches((0, 0, 0.6), (1, 2, 0.6)), Task(1), share=0.25)
    found = table.library(Task(1)).between(table.bounds[:2], table.bounds[1:])
    np.testing.assert_allclose(
        np.transpose(found), [(0, 0, 0.9), (1, 1, 0.375), (1, 2, 0.15)], 1e-6
    )
    assert table.distances[0, 1] == pytest.approx(0.525)


def test_a_third_sequence_lends_only_to_the_nearer_of_two():
    table = table_of("MKW", "FDY", "LRH")
    sure = {(0, 1): 0.3, (0, 2): 0.9, (1, 2): 0.4}
    table.compare(table.pairs, lambda a, b, _: matches((0, 0, sure[a, b]), (1, 1, 0.5)), Task(1))
    enrichment, own = Enrichment(table, Task(1)), [group.counts for group in table.groups]
    np.testing.assert_array_equal(enrichment.counts(1, 0), own[1])
    enriched = enrichment.counts(0, 1)
    np.testing.assert_allclose(enriched.sum(axis=1), own[0].sum(axis=1), 1e-6)
    borrowed = (enriched * own[2])[:, :STARTS].sum(axis=1)
    kept = (enriched * own[0])[:, :STARTS].sum(axis=1)
    np.testing.assert_allclose(borrowed + kept, 1, 1e-6)
    odds = borrowed / kept
    np.testing.assert_allclose(odds / odds[0], [1, 0.5 / 0.9, 0], 1e-6)


def test_enrichment_helps_distant_proteins(shared):
    gains = []
    for case in sorted((shared / "data/bali3/ref").glob("BB1*")):
        truth = load(case).alignment
        family = anchored_family(truth.ungapped(), Task(1))
        plain, enriched = (
            align_consistently(family, ConsistencySettings(12, enriched=choice), Task(1))[0]
            for choice in (False, True)
        )
        after, before = (
            compare_alignments(each, truth, core=True).tc for each in (enriched, plain)
        )
        gains.append(after - before)
    assert np.mean(gains) > 0.005
