import numpy as np
import pytest

from aligndesk.core.io.trees.files import read_trees
from aligndesk.core.phylo.layout.time_scale import time_scale
from aligndesk.core.phylo.rooting import rooted_at
from tests.helpers import tree_of

AGED = "((a:1,b:1)[&height=1,height_95%_HPD={0.5,2}]:2,c:3)[&height=3,height_95%_HPD={2,4}];"


def test_intervals_become_depths_and_go_when_the_root_moves():
    scale = time_scale(tree_of(AGED), {})
    assert (scale.dated, scale.root_date) == (True, None)
    assert scale.intervals[:2].tolist() == [[-1, 1], [1, 2.5]]
    assert time_scale(tree_of(AGED), {}, last_date=2020).root_date == 2017
    moved = time_scale(rooted_at(tree_of(AGED), 2), {})
    assert (moved.dated, np.isnan(moved.intervals).all()) == (False, True)


def test_dates_count_only_if_the_lengths_are_years():
    dates = {"date": ["", "", "2010-07-02", "2020-07-02", "2003-07-02"]}
    found = time_scale(tree_of("((a:5,b:15):5,c:3);"), dates)
    assert found.root_date == pytest.approx(2000.5, abs=0.01)
    assert not time_scale(tree_of("((a:0.05,b:0.15):0.05,c:0.03);"), dates).dated


@pytest.mark.parametrize(
    ("name", "root"),
    [
        ("flu_h3/MCC_FluA_H3.tree", 1991.7),
        ("treeio/auspice_minimal_v2.json", 2011.9),
        ("treetime/zika.nwk", None),
    ],
)
def test_real_trees_get_their_dates(shared, name, root):
    tree = read_trees(shared / "data/trees" / name)[0]
    found = time_scale(tree, tree.annotations).root_date
    assert found == pytest.approx(root, abs=0.1)
