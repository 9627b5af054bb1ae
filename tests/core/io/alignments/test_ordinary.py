"""Ordinary files that are easily misread: those in `ordinary`, and more of each kind."""

# ruff: noqa: E501 (one case a line reads best)

from pathlib import Path

import pytest

from aligndesk.core.io.alignments.charsets import columns_of, ranges_text
from aligndesk.core.io.alignments.files import load, parse, render
from aligndesk.core.io.trees.files import read_trees
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import ReadOptions

ORDINARY = Path(__file__).parents[1] / "ordinary"
TWENTY = "ACGT" * 5


def loaded(source, origin="in"):
    return parse(source.encode(), origin) if "\n" in source else load(ORDINARY / source)


def nexus(format, matrix, size="ntax=2 nchar=4", rest=""):
    return (
        f"#NEXUS\nbegin data;\ndimensions {size};\nformat {format};\nmatrix\n{matrix}\n;end;{rest}"
    )


def check(source, expected, warning):
    """`expected` is `name=row; name=row`. There is a warning with this text, or else none."""
    found = loaded(source)
    rows = zip(found.alignment.names, found.alignment, strict=True)
    strip = "-" if found.alignment.unaligned else ""
    assert "; ".join(f"{name}={row.rstrip(strip)}" for name, row in rows) == expected
    assert warning in " ".join(found.warnings) if warning else found.warnings == []


@pytest.mark.parametrize(
    ("source", "expected", "warning"),
    [
        ("digits_frameshift.fasta", "g1=HCDGEKLMW; g2=HC?GEKLMW; g3=HCDGEKLMW", "Line 4: '1'"),
        (">a\nMKV2\n>b\n1KVL\n", "a=MKV?; b=?KVL", "The same goes for line 4"),
        (">a\nACGT 7 ACGT\n", "a=ACGTACGT", "'7' in 'a' is not a position number"),
        (">a\nACGT\n0101\n", "a=ACGT", "'0101'"),
        (">a\nACGT\n40 40 38 20\n", "a=ACGT", "left out"),
        (">a\nACGTACGTAC 2\n", "a=ACGTACGTAC", "'2'"),
        (">a\nMKVL\nseq2\nMRVL\n", "a=MKVLseq?MRVL", "Line 3"),
        (f">a\n1{TWENTY}\n21{TWENTY}40\n", f"a={TWENTY * 2}", ""),
        (">a\n        10         20\nMKVLAAGIVE MKVLAAGIVE\n", "a=" + "MKVLAAGIVE" * 2, ""),
        (">a\n1201 ACGTACGTAC 10 ACGT 14\n", "a=ACGTACGTACACGT", ""),
        ("CLUSTAL\n\na MK1L\nb MKV2\n", "a=MK?L; b=MKV?", "not a position number"),
        ("CLUSTAL\n\nSample 1 ACGT\nSample 2 ACGA\n", "Sample 1=ACGT; Sample 2=ACGA", ""),
        ("CLUSTAL\n\na 1 AC\nb 1 AC\n\na 3 GT\nb 3 GA\n", "a=ACGT; b=ACGA", ""),
        ("# STOCKHOLM 1.0\na MK1L\n//\n", "a=MK?L", "Line 2"),
        ("2 4\na MK1L\nb MKVL\n", "a=MK?L; b=MKVL", "Line 2"),
        ("2 4\nstrain 12 ACGT\nstrain 345 ACGA\n", "strain 12=ACGT; strain 345=ACGA", ""),
        (nexus("datatype=dna", "a AC1T\nb ACGT"), "a=AC?T; b=ACGT", "Line 6"),
        (nexus("datatype=dna missing=0", "a AC0T\nb ACGT"), "a=AC?T; b=ACGT", ""),
        (">P1;a\n\nMK3L*\n", "a=MK?L", "Line 3"),
        ("#mega\n#a\nMK3L\n", "a=MK?L", "Line 3"),
    ],
)
def test_digits(source, expected, warning):
    check(source, expected, warning)


@pytest.mark.parametrize(
    ("source", "expected", "warning"),
    [
        (
            "identity_dots.fasta",
            f"ref={TWENTY}; b=ACGTATGTACGTACGTACGT; c=ACGTATGTACGTAAGT--GT; d=ACCTACGTACGTAAGTACGT",
            "same as in ref",
        ),
        (
            "identity_dots_one_repeat.phy",
            "ref=ACGTNCGTACGT; b=ACGANCGTACGT; c=ACCTACGTATGT",
            "same",
        ),
        (">r\nACGTACGTAC\n>b\n.C..T...G.\n", "r=ACGTACGTAC; b=ACGTTCGTGC", "same"),
        (
            ">r\nacgtacgt\n>b\n..a.....\n>c\nacgtacga\n",
            "r=acgtacgt; b=acatacgt; c=acgtacga",
            "same",
        ),
        (">b\n..A.....\n>r\nACGTACGT\n", "b=ACATACGT; r=ACGTACGT", "same as in r"),
        (">r\nAC-TACGT\n>b\n......\n", "r=AC-TACGT; b=AC-TAC--", "same"),
        ("CLUSTAL\n\nr MKVLAAGI\nb .R....-.\n", "r=MKVLAAGI; b=MRVLAA-I", "same"),
        ("#mega\n#r ACGNACGT\n#b ...N..T.\n", "r=ACGNACGT; b=ACGNACTT", "same"),
        (nexus("datatype=dna", "r ANGT\nb .N.."), "r=ANGT; b=ANGT", "same"),
        ("name\tsequence\nr\tACGTACGT\nb\t..A.....\n", "r=ACGTACGT; b=ACATACGT", "same"),
        (f">a\n{TWENTY}\n>b\n........ACGTACGA....\n", f"a={TWENTY}; b=--------ACGTACGA----", ""),
        (">a\nMKvlaaGI\n>b\nMR....GI\n", "a=MKvlaaGI; b=MR----GI", ""),
        (">a\nAC..ACGT\n>b\nACGT..GT\n", "a=AC--ACGT; b=ACGT--GT", ""),
        ("Name: a Len: 4\nName: b Len: 4\n//\na ACGT\nb ..A.\n", "a=ACGT; b=--A-", ""),
        (">a\nACGTACGT\n>b\n..G...G.\n", "a=ACGTACGT; b=--G---G-", "although they may mean"),
    ],
)
def test_dots(source, expected, warning):
    check(source, expected, warning)


@pytest.mark.parametrize(
    ("source", "expected", "warning"),
    [
        ("unavailable.fasta", "g1=ATGAAACCCGGG; g2=; g3=ATGAAACCCGGA", "'Sequence unavailable'"),
        ("prose_line.fasta", "a=MKVLAAGIVE; b=MKVLAGIVE", "'Note these were downloaded in March'"),
        (">a\nMKVL\n>b\nNo sequence available.\n", "a=MKVL; b=", "were left out of b"),
        (">a\nMKVL\n>b\nNone\n>c\nnan\n", "a=MKVL; b=; c=", "'nan' was left out of c"),
        (">a\nMKVL\n>b\nSequenceunavailable\n", "a=MKVL; b=", "was left out of b"),
        (">a\nMKVL\nNote: see page 2, please!\n", "a=MKVL", "Line 3: the words"),
        (">a\nMKVL\nHomo sapiens\n", "a=MKVL", "'Homo sapiens' were left out"),
        (">a\nMKVL\npartial sequence\n", "a=MKVL", "left out"),
        (">a\nACGT\nTHE END OF FILE\n", "a=ACGT", "left out"),
        (">a\nMKVL\nTHE END OF FILE\n", "a=MKVLTHEENDOFFILE", "was read as residues of a"),
        (">a\nMKVL\nConsensus\n", "a=MKVLConsensus", "was read as residues of a"),
        (f">a\n{TWENTY * 2}\nEND\n", f"a={TWENTY * 2}END", "letters that are not bases"),
        (">a\nMKVL\n;MKVLAAGIVEMK\n", "a=MKVL", "left out as a comment"),
        (">a\nmkvlaagive mkvla\nM K V\nMKV LAA GI\n", "a=mkvlaagivemkvlaMKVMKVLAAGI", ""),
        ("CLUSTAL\n\na MKVL\nb MRVL\n\nSaved from the web page\n", "a=MKVL; b=MRVL", "Line 6"),
        (
            ">P1;a\nMKVLAAGIVE*\n>P1;b\nfine\nMRV*\n",
            "a=MKVLAAGIVE; b=MRV",
            "no line of description",
        ),
    ],
)
def test_words_among_residues(source, expected, warning):
    check(source, expected, warning)


@pytest.mark.parametrize(
    ("source", "expected", "warning"),
    [
        (
            "name_with_space.meg",
            "Mus musculus=ACGTACGTAC; Rattus norvegic=ACGTACGTAA; Homo sapiensx=ACGTACGTCC",
            "",
        ),
        ("#mega\n#Mus musculus MKVL\n#Rat MRVL\n", "Mus musculus=MKVL; Rat=MRVL", ""),
        ("#mega\n#Strain A\nACGT\n#Strain 2\nACGA\n", "Strain A=ACGT; Strain 2=ACGA", "as the name"),
        ("CLUSTAL\n\nMus musculus MKVL\nE. coli K12 MRVL\n", "Mus musculus=MKVL; E. coli K12=MRVL", ""),
        ("# STOCKHOLM 1.0\nMus musculus acgt\n//\n", "Mus musculus=acgt", ""),
        ("Name: Mus musculus Len: 4\n//\nMus musculus MKVL\n", "Mus musculus=MKVL", ""),
        ("2 4\nMus musculus MKVL\nRat MRVL\n", "Mus musculus=MKVL; Rat=MRVL", ""),
        (nexus("", "Mus musculus ACGT\nRat ACGA"), "Mus musculus=ACGT; Rat=ACGA", ""),
        (">Mus musculus\nAC\n>Mus spretus\nAG\n>Rat x\nAT\n", "Mus musculus=AC; Mus spretus=AG; Rat x=AT", "whole headers"),
        (">A/New York/1/2004 HA gene\nAC\n>P1/1-9 DNA/RNA helicase\nAG\n", "A/New York/1/2004=AC; P1/1-9=AG", ""),
    ],
)  # fmt: skip
def test_names_with_spaces(source, expected, warning):
    check(source, expected, warning)


def test_gisaid_headers_stay_whole_in_trees_and_when_saved(cli):
    path = ORDINARY / "gisaid_spaces.fasta"
    headers = [line[1:] for line in path.read_text().splitlines() if line.startswith(">")]
    assert load(path).alignment.names == headers
    assert cli("convert", path) == (0, path.read_text(), "")
    tree = cli("tree", path).out
    assert all(header in tree for header in headers)


def test_the_user_can_say_where_a_name_ends():
    with ReadOptions(whole_headers=True).applied():
        assert loaded(">a one\nAC\n>b two\nAG\n").alignment.names == ["a one", "b two"]
    with ReadOptions(whole_headers=False).applied():
        assert loaded("gisaid_spaces.fasta").alignment.names[0] == "hCoV-19/South"


@pytest.mark.parametrize(
    ("source", "expected", "warning"),
    [
        (
            "table_first_rows_lost.tsv",
            f"Mus musculus={TWENTY}AA; Mus spretus={TWENTY}AC; m3={TWENTY}AC; m4={TWENTY}AC",
            "",
        ),
        (f"Mus m\t{TWENTY}\nb\t{TWENTY}A\n", f"Mus m={TWENTY}; b={TWENTY}A", ""),
        ('Primers;;\n\nNo;Name;Sequence (5-3)\n1;"f; 1";ACG TAC\n2;r;ttg\n', "f; 1=ACGTAC; r=ttg", ""),
        (f"Sequence,ID\n{TWENTY},a\n#N/A,b\nAC,c\n", f"a={TWENTY}; b=; c=AC", "no residues in b"),
        (f"Mus m {TWENTY}\nb ACG\nc {TWENTY}\nd {TWENTY}\n", f"Mus m={TWENTY}; b=ACG; c={TWENTY}; d={TWENTY}", ""),
        (f"Mus musculus {TWENTY}\nMus spretus {TWENTY}\n", f"Mus musculus={TWENTY}; Mus spretus={TWENTY}", ""),
        (f"a\t{TWENTY}\nb\t{TWENTY}\n\na\tAC\nb\tAG\n", f"a={TWENTY}AC; b={TWENTY}AG", ""),
        ("first\nMKVLAAGIVE\n>b\nMKV\n", "b=MKV", "a sequence above the first"),
        ('">a one, two",\nMKV,\n>b\nMRV,\n', "a=MKV; b=MRV", ""),
        (f">a {TWENTY}\n>b\t{TWENTY}\n", f"a={TWENTY}; b={TWENTY}", "last word of each header"),
        ("cat_no_newline.fasta", "a=ACGTACGTAA; b=ACGTACGTAC; c=ACGAACGTAC", "files are joined"),
        ("pasted_origin.txt", "sequence=atggctagcaaaggagaagaacttttcactggagttgtcc", ""),
        ("SQ   Sequence 14 BP; 4 A;\n     acgtacgtac gtac     14\n//\n", "sequence=acgtacgtacgtac", ""),
        ("  1 acgtacgtac gtacgtacgt\n 21 acgtacgtac gtacgtacgt\n//\n", "sequence=" + "acgt" * 10, "one sequence"),
    ],
)  # fmt: skip
def test_tables_and_pasted_text(source, expected, warning):
    check(source, expected, warning)


def test_the_other_columns_of_a_table_become_metadata():
    alignment = loaded(f"id,country,sequence\na,Peru,{TWENTY}\nb,,{TWENTY}\n").alignment
    assert alignment.metadata.columns == {"country": {0: "Peru"}}


def test_a_table_without_sequences_is_not_read_as_some():
    with pytest.raises(AlignDeskError, match="expected sequences"):
        loaded("name,country\nsample1,Switzerland\nsample2,Netherlands\n")


@pytest.mark.parametrize(
    ("source", "expected", "warning"),
    [
        ("paml_interleaved.phy", "alpha=ATGAAACCCGGG; beta=ATGAAGCCCGGA; gamma=ATAAAACCTGGG", "same"),
        ("notes_after_matrix.phy", "a=ACGTACGTAC; b=ACGTACGTAA; c=ACCTACGTAA", "from line 6"),
        ("2 6\n\nMus m\nATG AAA\nRat\nATG [stop] TAA\n\n// end\n>note\n", "Mus m=ATGAAA; Rat=ATGTAA", "line 8"),
        ("2 6 I\n1\n2\n1\nATG\nATG\n4\nAAA\nAAC\n", "1=ATGAAA; 2=ATGAAC", ""),
        ("2 4\na AC\nb AC\n\nGT\nGA\n\n2 1\n(a,b);\n", "a=ACGT; b=ACGA", "from line 8"),
        ("2 4\na ACGT\nb ACGA\n\nNotes\n 2 400 G\nG 2\n", "a=ACGT; b=ACGA", "from line 5"),
        ("2 3 P\na  ACG\nb  ACT\n\n 2 1\n 3\n", "a=AACGGG; b=AACTTT", "site pattern"),
        ("2 4\n>a\nACGT\n>b\nACGA\n", "a=ACGT; b=ACGA", ""),
        ("macse_frameshift.fasta", "a=ATGAAA!!GTTTTAA; b=ATGAAACCGTTTTAA; c=ATGAAACCGTT!TAA", ""),
        ("modeller_chains.pir", "tmpl=MKVLAA-GIVEWW; model=MKILA--GIVDWW", "chain break"),
        (">P1;t\nstructureX:t::::::::\nMK..L*\nC; ligands\n", "t=MK--L", ""),
        ("mmseqs_nul.a3m", "q=MKVL--AAG-IVE; h1=MKVLaaAAG-IVE; h2=-KVL--AAGkIVE", ""),
        ("#4\t1\n>101\nMKVL\n>h\nM-aVL\n\0", "101=MK-VL; h=M-aVL", ""),
        (">a\nMKV\n\0>b\nMRV\n\0", "a=MKV; b=MRV", ""),
        ("mixed_datatype.nex", "a=ACGTACGT; b=ACGTACGA; c=ACCTACGA", "not Standard 9-12"),
        (nexus("datatype = mixed ( standard:1-2, DNA:3-4 )", "a {01}1AC\nb (0,2)?A{AG}"), "a=AC; b=AR", "standard 1-2"),
        (nexus('datatype=dna equate="Z={AG} 1=T" equate="X=-"', "a AZ1X\nb Az1T"), "a=ART-; b=ArTT", ""),
        (nexus('datatype=protein equate="2=(DN)"', "a MK2{EQ}\nb MKLL"), "a=MKBZ; b=MKLL", "Sets of states"),
        (nexus('datatype=standard symbols="A C G T"', "a ACGT\nb ACGA"), "a=ACGT; b=ACGA", ""),
        (
            nexus("datatype=dna transpose", "1 AA\n2 CG\n3 TT", "nchar=3").replace(
                "begin data", "begin taxa; dimensions ntax=2; taxlabels a b; end; begin characters"
            ),
            "a=ACT; b=AGT",
            "",
        ),
        (
            nexus("datatype=dna", "a ACGT\nc ACGA", "nchar=4").replace(
                "begin data", "begin taxa; dimensions ntax=3; taxlabels a b c; end; begin characters"
            ),
            "a=ACGT; c=ACGA",
            "no row for b",
        ),
    ],
)  # fmt: skip
def test_files_of_other_programs(source, expected, warning):
    check(source, expected, warning)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("2 4\na ACGT\nb ACGT\nc ACGT\n", "line 4: expected the end of the data after 2 rows"),
        ("#NEXUS\nbegin mrbayes;\nexecute data.nex;\nend;", "open data.nex instead"),
        ("@HD\tVN:1.6\n", "SAM"),
        ("BLASTP 2.12.0+\n>hit\nLength=20\n", "a BLAST report"),
        ("count_line.trees", "holds trees"),
    ],
)
def test_a_refusal_names_the_right_cause(source, cause):
    with pytest.raises(AlignDeskError, match=cause):
        loaded(source)


TREEBASE = """#NEXUS
BEGIN TAXA; TITLE Taxa1; DIMENSIONS NTAX=2; TAXLABELS a b; END;
BEGIN CHARACTERS; TITLE Shape; DIMENSIONS NCHAR=2; FORMAT DATATYPE=STANDARD; MATRIX a 01
b 11; END;
BEGIN CHARACTERS; TITLE ITS; LINK TAXA = Taxa1; DIMENSIONS NCHAR=4; FORMAT DATATYPE=DNA; MATRIX
a ACGT
b ACGA; END;
BEGIN CHARACTERS; TITLE 'LSU (2)'; DIMENSIONS NCHAR=3; FORMAT DATATYPE=DNA; MATRIX
a GGT
b GGA; END;
BEGIN SETS; CHARSET one (CHARACTERS = ITS) = 2-4; CHARSET two (CHARACTERS = 'LSU (2)') = 1; END;
"""


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("charsets_gap_columns.nex", {"pos1": "1-25\\3", "pos2": "2-26\\3", "pos3": "3-27\\3"}),
        ("treebase_charsets.nex", {"ITS": "1-6", "LSU": "7-12"}),
        ("iqtree_charsets.nex", {"p1": "1-2 4-5", "uce-10.nexus": "7-9", "p3": "10-12", "16S": "1-4"}),
        (TREEBASE, {"one": "2-4"}),
        (
            nexus("", "a -C-T-\nb -C-A-", "ntax=2 nchar=5", "begin sets; charset x = 1-2 5; "
                  "charset gaps = 3; charset y = 2 4; charset z = f.phy:CODON, *; end;"),
            {"x": "1-2 5", "gaps": "3", "y": "2 4", "z": "1-5"},
        ),
        (
            nexus("datatype=mixed(standard:1,dna:2-4)", "a 0ACG\nb 1ACT",
                  rest="begin mrbayes; charset shape = 1; charset gene = 3-4; end;"),
            {"gene": "2-3"},
        ),
        ("2 9 G\nG 2 1 2\na  ATGAAACCC\nb  ATGAAACCG\n", {"gene1": "1-3", "gene2": "4-9"}),
        ("2 4 G\nG 2\n1122\na  ATGA\nb  ATGC\n", {"gene1": "1-2", "gene2": "3-4"}),
        ("2 6 GC\na  ATGAAA\nb  ATGAAC\n", {f"position{n}": f"{n}-{n + 3}\\3" for n in (1, 2, 3)}),
    ],
)  # fmt: skip
def test_character_sets_survive_a_save(source, expected):
    written = render(loaded(source).alignment, "nexus")
    back = parse(written.data, "out")
    features = back.alignment.features
    found = zip(features, columns_of(features, back.alignment), strict=True)
    assert {feature.name: ranges_text(columns) for feature, columns in found} == expected
    assert back.warnings == []


@pytest.mark.parametrize(
    ("text", "second"),
    [
        ((ORDINARY / "blocks.xmfa").read_text(), "AAAA"),
        (">q\nMKV\n>h\nMRV\n\0>r\nWW\n>h\nWF\n\0", "WW"),
        ("2 2\na AC\nb AC\n\n3 3\na GGG\nb GGG\nc GGG\n", "GGG"),
        ("# STOCKHOLM 1.0\na AC\n//\n# STOCKHOLM 1.0\n#=GF ID two\na GGG\n//\n", "GGG"),
        ("CLUSTAL W\n\na AC\nb AC\n\nCLUSTAL W\n\na GGG\nb GGG\n", "GGG"),
        ("MSF: 2 Type: N ..\nName: a Len: 2\n//\na AC\nMSF: 3 Type: N ..\nName: a Len: 3\n//\na GGG\n", "GGG"),
        ("##maf version=1\na score=1\ns hg.1 0 2 + 9 AC\n\na\ns hg.1 5 3 - 9 GGG\n", "GGG"),
        (nexus("datatype=mixed(dna:1-2,protein:3-4)", "a ACMK\nb ACMR"), "MK"),
        (TREEBASE, "GGT"),
    ],
)  # fmt: skip
def test_any_of_several_alignments_can_be_read(cli, tmp_path, text, second):
    (tmp_path / "in").write_text(text)
    first = load(tmp_path / "in")
    assert len(first.titles) == 2
    assert "name it as in#2" in " ".join(first.warnings)
    assert "further alignments" in first.dropped
    assert cli("convert", tmp_path / "in#2").out.split("\n")[1] == second
    assert "holds 2 alignments, so it has no number 3" in cli("convert", tmp_path / "in#3").err


def test_an_alignment_can_be_chosen_by_its_title(tmp_path):
    (tmp_path / "in").write_text(TREEBASE)
    chosen = load(tmp_path / "in#LSU (2)")
    assert (chosen.titles, chosen.alignment.text(0)) == (["1: ITS", "2: LSU (2)"], "GGT")
    assert [feature.name for feature in chosen.alignment.features] == ["two"]
    assert "the STANDARD matrix in line 3 was left out" in chosen.warnings[0]
    with pytest.raises(AlignDeskError, match=r"no alignment called SSU; it has ITS and LSU \(2\)"):
        load(tmp_path / "in#SSU")


def test_a_file_with_a_hash_in_its_name_is_itself(tmp_path):
    (tmp_path / "lane").write_text(">a\nAC\n")
    (tmp_path / "lane#2").write_text(">b\nAC\n")
    assert load(tmp_path / "lane#2").alignment.names == ["b"]


def test_ambiguous_bases_are_dna_or_are_pointed_out():
    assert loaded("snp_ambiguous.fasta").alignment.alphabet is Alphabet.DNA
    assert loaded(">a\nGSGSGSGS\n").alignment.alphabet is Alphabet.PROTEIN
    assert "--alphabet" in loaded(f">a\n{'RYKM' * 10}\n").warnings[0]


def test_a_legacy_code_page_gives_the_right_name_and_a_warning():
    found = loaded("names_shift_jis.fasta")
    assert (found.alignment.names, found.encoding) == (["大腸菌", "b"], "cp932")
    assert "--encoding" in found.warnings[0]


def test_the_trees_of_figtree_and_paml():
    (tree,) = read_trees(ORDINARY / "figtree_labels.nex")
    assert sorted(value for value in tree.supports if value > 0) == [64, 97]
    assert sorted(read_trees(ORDINARY / "count_line.trees")[0].names) == ["a", "b", "c"]
