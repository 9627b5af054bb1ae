from dataclasses import replace

import dendropy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aligndesk.core.io.trees.files import parse_trees
from aligndesk.core.io.trees.nexus import to_nexus
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.phylo.tree import assemble
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import read_text
from tests.oracles import phylo as oracle

NAMES = [
    "a b",
    "a_c",
    "it's",
    'say "x"',
    "p:q",
    "(r)",
    "[s]",
    "t;u,v",
    "2",
    "1",
    "é中",
    "x=y",
    "END",
]
WRITERS = {
    "newick": lambda tree: tree.newick(strict=True),
    "nexus": lambda tree: to_nexus([tree], strict=True),
}


def star(names):
    count = len(names)
    return assemble(np.array([-1] + [0] * count), np.array([np.nan] + [1e-7] * count), ["", *names])


@pytest.mark.parametrize("schema", WRITERS)
def test_names_and_tiny_lengths_come_back_in_dendropy(schema):
    theirs = dendropy.Tree.get(data=WRITERS[schema](star(NAMES)), schema=schema)
    assert [leaf.taxon.label for leaf in theirs.leaf_nodes()] == NAMES
    assert {leaf.edge.length for leaf in theirs.leaf_nodes()} == {1e-7}


@pytest.mark.parametrize("schema", WRITERS)
@given(names=st.lists(st.text("ab1 _'\"()[]:;,=é", min_size=1), min_size=2, max_size=4))
def test_any_names_come_back(schema, names):
    assert parse_trees(WRITERS[schema](star(names)), "text")[0].names == names


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("(a,b)", "(a,b);"),
        ("\ufeff (a : 1 ,\r\n b:\n2E-3 ) ;\n\n", "(a:1,b:0.002);"),
        ("(Homo sapiens:1,5'UTR:-2,x=1);", "('Homo sapiens':1,'5''UTR':-2,'x=1');"),
        ("[a [nested] note]((a,b)95:1,(c,d)Aves:2)root;", "((a,b)95:1,(c,d)Aves:2)root;"),
        ("((a,b):1[80],(c,d)[&posterior=0.9]:1[&&NHX:S=x]);", "((a,b)80:1,(c,d)0.9:1);"),
        ("((a,b)Aves[80],1,(,));", "((a,b)Aves[80],1,(,));"),
        (
            "((a,b)97.2/95:1,(c,d)Aves[-/80],e_f|1/2-3);",
            "((a,b)97.2/95:1,(c,d)Aves[-/80],e_f|1/2-3);",
        ),
        ("(((a,b)));", "(((a,b)));"),
    ],
)
def test_other_programs_habits_are_read(text, written):
    assert parse_newick(text, "text")[0].newick() == written


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" [only a comment] ", "t.nwk holds no tree"),
        (">seq\nACGT", "line 1: a tree starts with '\\('"),
        ("(a,\n(b,c);", "line 2: the tree ends before"),
        ("(a,b));", "'\\)' is out of place"),
        ("(a,b)\n(c,d)", "line 2: '\\(' is out of place"),
        ("(a:x,b);", "'x' is not a branch length"),
        ("(a:1e999,b);", "not a branch length"),
        ("('a,b);", "never closed"),
        ("(a[,b);", "never closed"),
        ("(a:0,1,b:0,25);", "0,1 needs a decimal point"),
        ("#NEXUS\nbegin data; end;", "without a tree"),
        ("#NEXUS\nbegin trees;\ntree t (a,b); end;", "line 3: a TREE command"),
    ],
)
def test_bad_files_are_explained(text, message):
    with pytest.raises(AlignDeskError, match=message):
        parse_trees(text, "t.nwk")


def test_nexus_keeps_titles_rooting_and_supports():
    first = replace(parse_newick("((a:1,b:2)90:1,c:1);", "text")[0], title="my tree", rooted=False)
    trees = [first, replace(first, title="other", rooted=True)]
    read = parse_trees(to_nexus(trees), "text")
    assert [(t.title, t.rooted, t.newick()) for t in read] == [
        (t.title, t.rooted, t.newick()) for t in trees
    ]


def test_nexus_leaves_may_be_numbers_of_taxa():
    text = "#nexus begin taxa; taxlabels x y z; end; begin trees; tree * t = (3,(1,y)); end;"
    (tree,) = parse_trees(text, "text")
    assert (tree.title, tree.names) == ("t", ["z", "x", "y"])


@pytest.mark.parametrize("schema", WRITERS)
def test_a_ladder_of_20000_leaves_is_read_and_written(schema):
    text = oracle.ladder(20_000)
    (tree,) = parse_trees(WRITERS[schema](parse_newick(text, "text")[0]), "text")
    assert tree.newick() == text


@pytest.mark.parametrize(
    "name",
    [
        "bioperl/Bird_Ovomucoids.nex",
        "bioperl/Primate_mtDNA.nex",
        "bioperl/multiline-intrablock-comment.nex",
        "biopython/horses.tree",
        "cogent3/murphy.tree",
        "cogent3/nhx.tree",
    ],
)
def test_real_files_read_as_in_dendropy(shared, name):
    text = read_text(shared / "data/formats" / name)
    schema = "nexus" if name.endswith("nex") else "newick"
    theirs = dendropy.TreeList.get(data=text, schema=schema, preserve_underscores=True)
    for ours, tree in zip(parse_trees(text, name), theirs, strict=True):
        nodes = list(tree.preorder_node_iter())
        below = [{leaf.taxon.label for leaf in node.leaf_iter()} for node in nodes]
        assert oracle.clades(ours) == below
        assert np.nan_to_num(ours.lengths).tolist() == [node.edge.length or 0 for node in nodes]


@pytest.mark.parametrize(
    ("name", "leaf"),
    [
        ("bioperl/Treebase-chlamy-dna.nex", "Chlamydomonas_allensworthii_88.10"),
        ("biopython/int_node_labels.nwk", "Ginkgo"),  # wrapped in the middle of the name
        ("bioperl/quoted-strings1.nex", "OTU C"),
        ("biopython/test_Nexus_input.nex", "isn'that [a] strange name?"),
    ],
)
def test_real_files_that_bend_the_rules_are_read(shared, name, leaf):
    assert leaf in parse_trees(read_text(shared / "data/formats" / name), name)[0].names
