from xml.etree import ElementTree

from tests.helpers import tree_of
from tests.oracles import phylo as oracle


def test_a_tree_prints_as_an_outline():
    assert str(tree_of("((a:1,b:2)95:0.5,c:3);")).splitlines() == [
        "Tree: 3 leaves, rooted",
        "├─┬ 0.5  [95]",
        "│ ├─ a  1",
        "│ └─ b  2",
        "└─ c  3",
    ]
    assert str(tree_of(oracle.ladder(5000))).endswith("… and 9,798 more nodes")


def test_a_notebook_gets_svg_in_which_names_stay_text():
    svg = ElementTree.fromstring(tree_of("(('<b>&':1,b:2)95:1,c:3);")._repr_svg_())
    assert [text.text for text in svg.iterfind("{*}text")] == ["95", "<b>&", "b", "c", "1"]
