import pytest

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.tree.tanglegram import Tanglegram, TanglegramView
from tests.helpers import tree_of
from tests.oracles import phylo as oracle
from tests.widgets.looking import inked, texts_of


def test_a_tanglegram_marks_what_only_one_tree_has(show, tmp_path):
    other = tree_of("((e,d),((c,a),b));")
    tanglegram = Tanglegram(tree_of("(((a,b),c),(d,e));"), other, ("first", "second"))
    assert tanglegram.summary().startswith("Robinson–Foulds distance 2 of at most 4, on 5 shared")
    marked = [oracle.clades(s.tree)[s.changes.argmax()] for s in tanglegram.scenes]
    assert marked == [set("ab"), set("ac")]
    texts = texts_of(tanglegram, tmp_path)
    assert (texts.count("a"), texts.count("second")) == (2, 1)
    assert LIGHT.warning in (tmp_path / "figure.svg").read_text()
    assert inked(show(TanglegramView(tanglegram))) > 1000
    with pytest.raises(AlignDeskError, match="no name in common"):
        Tanglegram(other, tree_of("(x,y);"))
