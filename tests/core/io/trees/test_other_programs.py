"""Their trees in our readers, and ours in theirs."""

import io
import json
import shutil
import subprocess
from dataclasses import replace

import dendropy
import pytest
from Bio import Phylo

import aligndesk
from aligndesk.core.io.trees.files import parse_trees, read_trees, tree_text
from aligndesk.core.io.trees.nexus import to_nexus
from aligndesk.core.runtime.errors import AlignDeskError, AlignDeskWarning
from tests.helpers import tree_of
from tests.oracles import phylo as oracle

BEAST = """#NEXUS
begin taxa; taxlabels a[&!color=#ff0000] b c; end;
begin trees; tree t = [&R] [&lnP=-1] ((a[&host="bat, fruit"]:1,b[&host=pig]:1)
[&posterior=0.98,height_95%_HPD={0.5,1.5}]:[&rate=2]1,c:2)[&height=2]; end;"""
XML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<phyloxml xmlns="http://www.phyloxml.org"><phylogeny rooted="true"><name>T</name><clade>
<clade branch_length="1"><confidence type="bootstrap">89</confidence>
<confidence type="probability">0.5</confidence><clade><name>é</name></clade>
<clade><taxonomy><scientific_name>Mus musculus</scientific_name></taxonomy></clade></clade>
<clade><name>c</name>
<property ref="x:depth" datatype="xsd:integer" applies_to="clade"> 12 </property></clade>
</clade></phylogeny></phyloxml>"""


def test_beast_annotations_are_read_and_written_back():
    (tree,) = parse_trees(BEAST, "text")
    assert tree.annotations == {
        "host": ("", "", "bat, fruit", "pig", ""),
        "height_95%_HPD": ("", "{0.5,1.5}", "", "", ""),
        "rate": ("", "2", "", "", ""),
        "height": ("2", "", "", "", ""),
        "!color": ("", "", "#ff0000", "", ""),
    }
    assert (tree.support_name, tree.supports[1]) == ("posterior", 0.98)
    (again,) = parse_trees(to_nexus([tree]), "text")
    assert (again.annotations, again.support_name) == (tree.annotations, "posterior")
    node = dendropy.Tree.get(data=to_nexus([tree]), schema="nexus").seed_node.child_nodes()[0]
    assert node.annotations.get_value("height_95%_HPD") == ["0.5", "1.5"]
    assert node.annotations.get_value("posterior") == node.label == "0.98"


def test_supports_of_any_name_come_back_from_nexus_beside_labels():
    tree = tree_of("((a,b)Aves[1/2],(c,d)3/4,e);")
    tree = tree.with_supports(
        dict(zip(["my own", "x=y"], tree.named_supports.values(), strict=True))
    )
    (again,) = parse_trees(to_nexus([tree]), "text")
    assert list(again.named_supports) == ["my own", "x=y"]
    assert (again.newick(), again.annotations) == (tree.newick(), {})


def test_nhx_figtree_and_iqtree_supports_get_their_names():
    tree = tree_of("((a[&&NHX:S=human],b):1[&&NHX:B=80:D=Y],(c,d)[&label=Aves]);")
    assert (tree.support_name, tree.newick()) == ("bootstrap", "((a,b)80:1,(c,d)Aves);")
    assert (tree.annotations["S"][2], tree.annotations["D"][1]) == ("human", "Y")
    (tree,) = parse_trees("((a,b)97.2/95,c,d);", "x.treefile")
    assert {name: x[1] for name, x in tree.named_supports.items()} == {
        "SH-aLRT": 97.2,
        "bootstrap": 95,
    }


def test_phyloxml_gives_confidences_taxonomy_and_properties():
    (tree,) = parse_trees(XML, "text")
    assert tree.newick() == "((é,'Mus musculus')89/0.5:1,c);"
    assert (tree.title, tree.annotations["depth"][-1]) == ("T", "12")
    assert list(tree.named_supports) == ["bootstrap", "probability"]


def test_auspice_gives_a_time_tree_and_a_divergence_tree():
    def node(name, date, div, **more):
        attributes = {"div": div, "num_date": {"value": date, "confidence": [date - 1, date + 1]}}
        return {"name": name, "node_attrs": attributes, **more}

    changed = {"mutations": {"nuc": ["C241T"], "S": ["D614G"]}}
    children = [node("a", 2020.5, 3, branch_attrs=changed), node("b", 2021, 1)]
    text = json.dumps({"tree": node("NODE_0", 2020, 0, children=children)})
    time, divergence = parse_trees(text, "text")
    assert (time.newick(), divergence.newick()) == ("(a:0.5,b:1);", "(a:3,b:1);")
    assert time.annotations["mutations"][1] == "C241T S:D614G"
    assert time.annotations["num_date_CI"][0] == "{2019,2021}"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"tree": \n[}', "line 2: this is not valid JSON"),
        ('{"a": 1}', "not a tree in Auspice"),
        ("<phyloxml><a></phyloxml>", "not valid PhyloXML"),
        ("<html></html>", "without a PhyloXML tree"),
    ],
)
def test_bad_files_are_explained(text, message):
    with pytest.raises(AlignDeskError, match=message):
        parse_trees(text, "t")


@pytest.mark.parametrize(
    ("name", "leaves", "supports", "key"),
    [
        ("flu_h3/MCC_FluA_H3.tree", 76, ["posterior"], "height_95%_HPD"),
        ("figtree/carnivore.tree", 63, ["posterior"], "!hilight"),
        ("mrbayes/primates.nex.con.tre", 12, ["posterior"], "length_95%HPD"),
        ("phyloxml/bcl_2.xml", 150, ["bootstrap"], "taxon code"),
        ("treeio/auspice_minimal_v2.json", 31, [], "country"),
        ("treeio/notung.nhx", 24, [], "S"),
    ],
)
def test_real_files_keep_everything_through_nexus(shared, name, leaves, supports, key):
    tree = read_trees(shared / "data/trees" / name)[0]
    assert (len(tree.leaves), list(tree.named_supports)) == (leaves, supports)
    assert key in tree.annotations
    (again,) = parse_trees(to_nexus([tree]), "text")
    assert (again.newick(), again.annotations) == (tree.newick(), tree.annotations)


def test_a_bootstrap_sample_gives_the_supports_that_raxml_found(shared):
    with pytest.warns(AlignDeskWarning, match="consensus of 100 trees"):
        ours = oracle.split_supports(
            aligndesk.read_tree(shared / "data/trees/treeio/RAxML_bootstrap.H3")
        )
    best = aligndesk.read_tree(shared / "data/trees/treeio/RAxML_bipartitions.H3")
    theirs = {split: x for split, x in oracle.split_supports(best).items() if x > 50}
    assert {split: ours[split] for split in theirs} == pytest.approx(theirs)


def test_biopython_trees_go_there_and_back():
    text = "((a:1,b:2)95:1,(c:1,d:1)Aves:3);"
    assert aligndesk.read_tree(Phylo.read(io.StringIO(text), "newick")).newick() == text
    theirs = replace(tree_of(text), title="T").to_biopython()
    assert (theirs.name, theirs.rooted, theirs.distance("a", "d")) == ("T", True, 6)
    assert aligndesk.read_tree(theirs).newick() == text


def run(program, *arguments, folder):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    done = subprocess.run(
        [program, *arguments], cwd=folder, capture_output=True, text=True, timeout=120, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def family(tmp_path, request):
    names = getattr(request, "param", ["HBB_HUMAN", "sp|P1|X", "A/Texas/1/2007", "a-b.1", "e", "f"])
    alignment = aligndesk.Alignment.from_sequences(list(oracle.family(6, 200)), names)
    aligndesk.write(alignment, tmp_path / "in.fasta")
    tree = aligndesk.build_tree(alignment, bootstrap=10)
    aligndesk.write_tree(tree, tmp_path / "ours.nwk")
    return tree


def test_iqtree_takes_our_newick(family, tmp_path):
    run("iqtree2", "-s", "in.fasta", "-te", "ours.nwk", "-m", "JC", "-nt", "1", folder=tmp_path)
    found = aligndesk.robinson_foulds(family, tmp_path / "in.fasta.treefile")
    assert (found.distance, found.shared_leaves) == (0, 6)


def test_fasttree_takes_our_newick(family, tmp_path):
    fixed = ("-nt", "-nome", "-mllen", "-intree", "ours.nwk", "in.fasta")
    found = aligndesk.robinson_foulds(family, run("FastTree", *fixed, folder=tmp_path))
    assert (found.distance, found.shared_leaves) == (0, 6)


@pytest.mark.parametrize("family", [["HBB_HUMAN", "b.1", "c_2", "d", "e", "f"]], indirect=True)
def test_mrbayes_takes_our_nexus_tree(family, tmp_path):
    named = replace(family, title="my_tree").with_supports({})  # it refuses any support
    (tmp_path / "ours.nex").write_text(tree_text(named, "ours.nex"))
    script = "execute ours.nex; quit;"
    (tmp_path / "run.nex").write_text(f"#NEXUS\nbegin mrbayes; {script} end;\n")
    shown = run("mb", "run.nex", folder=tmp_path)
    assert "Successfully read tree 'my_tree'" in shown
    assert "new set of 6 taxa" in shown


def test_a_translate_table_may_lack_its_commas():
    text = "#NEXUS\nbegin trees; translate\n1 A/x\n2 B y\n3 c\n; tree t = (1,2,3); end;"
    assert parse_trees(text, "text")[0].names == ["A/x", "B y", "c"]
