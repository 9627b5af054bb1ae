import json
import re

import pytest
from Bio.Align import PairwiseAligner
from Bio.Seq import reverse_complement, translate

from aligndesk import AlignDeskError, AlignDeskWarning, assemble, read
from aligndesk.core.sanger.grouping import group_reads
from aligndesk.core.sanger.primers import COMMON
from aligndesk.core.sanger.trace import reads_of
from aligndesk.core.sanger.trimming import trimmed
from tests.traces import qualities, scf


def put(text, at, letters, replacing=1):
    return text[:at] + letters + text[at + replacing :]


@pytest.fixture
def save(tmp_path):
    def save(name, text, values=None, called=None):
        values = qualities(len(text)) if values is None else values
        (tmp_path / f"{name}.scf").write_bytes(scf(text, values, called=called))
        return tmp_path

    return save


@pytest.mark.parametrize(
    ("names", "samples"),
    [
        ("a_F a_R b_F b_R", {"a": [0, 1], "b": [2, 3]}),
        ("x-09_1_F x-09_2_R y_1_F y_2_R", {"x-09": [0, 1], "y": [2, 3]}),
        ("s_1_F s_1_R s_2_F s_2_R", {"s_1": [0, 1], "s_2": [2, 3]}),
        ("iso7_27F_A01 iso7_1492R_F01 iso8_27F_B01", {"iso7": [0, 1], "iso8": [2]}),
        ("A01_k.fwd B01_k.rev C01_m.fwd", {"k": [0, 1], "C01_m": [2]}),
        ("w-LCO1490 w-HCO2198 v-M13F v-M13R", {"w": [0, 1], "v": [2, 3]}),
        ("clone_F1 clone_F2 clone_R1", {"clone": [0, 1, 2]}),
        ("12F 12R 13F", {"12": [0, 1], "13": [2]}),
        ("a_F b_F", {"a": [0], "b": [1]}),
        ("walk_1 walk_2 walk_3", {"walk": [0, 1, 2]}),
    ],
)
def test_reads_are_grouped_by_name(names, samples):
    assert group_reads(names.split()) == samples


def test_a_pattern_may_name_the_sample():
    assert group_reads(["p1x", "p1y", "p2x"], r"(p\d)") == {"p1": [0, 1], "p2": [2]}
    with pytest.raises(AlignDeskError, match="matches no read"):
        group_reads(["p1x"], "q")


@pytest.mark.parametrize("error", [("N", 1), ("", 1), ("G", 0), ("", 0)])
def test_the_better_read_wins_and_poor_ends_go(gene, save, error):
    wrong = put(put(gene[:600], 400, *error), 450, "A" if gene[450] != "A" else "C")
    values = qualities(len(wrong) + 40, 20, 20)
    values[415:425] = values[467:474] = 16
    save("s_F", "T" * 20 + wrong + "G" * 20, values)
    assert assemble(save("s_R", reverse_complement(gene[300:])))["s"] == gene


def test_a_double_peak_gives_an_ambiguity_code_whatever_was_called(gene, save):
    plain, mixed = put(gene, 450, "A"), put(gene, 450, "R")
    save("s_F", mixed[:600], called=plain[:600])
    folder = save("s_R", reverse_complement(mixed[300:]), called=reverse_complement(plain[300:]))
    assert assemble(folder)["s"] == mixed


def test_a_read_without_bases_is_left_out_with_a_warning(gene, tmp_path):
    (tmp_path / "reads.fa").write_text(f">a_F\n{gene[:600]}\n>a_R\n{gene[300:]}\n>failed\n\n")
    with pytest.warns(AlignDeskWarning) as caught:
        assert list(assemble(tmp_path / "reads.fa")) == [gene]
    assert any("Too few good bases are left of failed" in str(each.message) for each in caught)


def test_walking_reads_join_on_either_strand(gene, save):
    for number, start in enumerate((0, 600, 200, 400)):
        piece = gene[start : start + 300]
        folder = save(f"walk{number}", reverse_complement(piece) if number % 2 else piece)
    assert list(assemble(folder)) == [gene]


def test_reads_that_do_not_overlap_are_kept_apart_or_placed_by_a_reference(gene, save):
    save("s_F", gene[:300])
    folder = save("s_R", reverse_complement(gene[500:800]))
    with pytest.warns(AlignDeskWarning, match="do not all overlap"):
        assert assemble(folder).names == ["s_contig1", "s_contig2"]
    reference = {"ref": put(gene, 100, "", 3)}
    assert assemble(folder, reference=reference)["s"] == gene[:300] + "N" * 200 + gene[500:800]
    with pytest.raises(AlignDeskError, match="No read matches the reference"):
        assemble(folder, reference={"other": gene[::-1]})


def test_a_failed_read_costs_only_itself(gene, save, cli):
    save("a_F", gene[:300])
    save("b_F", gene[:300], qualities(300, 295))
    folder = save("a_R", reverse_complement(gene[200:500]))
    (folder / "c_F.ab1").write_bytes(b"ABIF\0")
    done = cli("assemble", *sorted(folder.iterdir()), "--report", folder / "report.json")
    assert (done.status, "".join(done.out.split())) == (0, f">a{gene[:500]}")
    assert "left of b_F" in done.err
    assert "c_F.ab1 is a damaged" in done.err
    assert json.loads((folder / "report.json").read_text())["contigs"][0]["reads"] == ["a_F", "a_R"]


def test_primers_are_cut_off_with_their_tails(gene):
    mine = "GGTCAGCTAGGCTAAGCTTC"
    amplicon = "GCCAGT" + COMMON["LCO1490"] + gene + reverse_complement(mine)
    assert assemble([amplicon])[0] == amplicon[31:]
    assert assemble([amplicon], primers=mine)[0] == amplicon[:-20]
    assert assemble([amplicon], primers="none")[0] == amplicon


def test_trimming_can_be_taken_back(gene, save):
    save("b", gene[:80])
    whole = read(save("a", gene[:100], qualities(100, 10, 25)))
    cut = trimmed(whole, [0, 1], 20)
    assert [row.rstrip("-") for row in cut] == [gene[10:75], gene[:80]]
    assert reads_of(cut)[0].describe(0).startswith("call 11:")
    assert trimmed(cut, [0, 1], 0) == whole


def test_real_barcodes_are_open_frames_that_agree_with_tracy(shared):
    folder = shared / "data/dna/sanger/coi_pairs"
    ours, tracy = assemble(folder), read(folder / "tracy_consensus.fasta")
    aligner = PairwiseAligner(mode="local", mismatch_score=-1, gap_score=-2)
    assert ours.names == tracy.names
    for row, theirs in enumerate(tracy):
        text, good = ours[row].rstrip("-"), reads_of(ours)[row].trace.qualities >= 30
        assert len(text) > 600
        if "GCAGG" in text[:50]:  # where a forward read's first peaks merge, and lose a base
            assert re.search("GCAGG.AT", text[:60])
        assert any(
            "*" not in translate(text[frame : len(text) - (len(text) - frame) % 3], 5)
            for frame in range(3)
        )
        i, j = aligner.align(text, theirs.rstrip("-"))[0].indices
        assert [
            a for a, b in zip(i, j, strict=True) if a >= 0 and good[a] and text[a] != theirs[b]
        ] == []


def test_a_heterozygous_indel_is_pointed_out(shared):
    with pytest.warns(AlignDeskWarning, match=r"double peaks from about call 2[56]\d on"):
        assemble(shared / "data/dna/sanger/heterozygous/indigo_sample.ab1")


def test_the_samples_of_one_gene_are_lined_up(gene, save, cli):
    save("a_F", gene[:300])
    folder = save("b_F", put(gene[40:340], 100, "", 3))
    cli("assemble", folder, "--reads", folder / "reads.fa")
    first, second = read(folder / "reads.fa")
    assert (first[40:130], first[150:300]) == (second[40:130], second[150:300])
