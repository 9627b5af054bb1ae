import numpy as np
import pytest

import aligndesk
from aligndesk.core.inference.incremental import IncrementalTree
from aligndesk.core.inference.registry import TreeChoice, tree_methods
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.edits.changes import Change, Overwrite
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.oracles import phylo as oracle

PLUGIN = """
from dataclasses import dataclass
from aligndesk import Options, TreeMethod, TreeResult, build_tree, option

@dataclass(frozen=True, kw_only=True)
class StartOptions(Options):
    rows: int = option(0, "Rows", "How many rows to keep, or 0 for all.")

def run(alignment, options, task):
    kept = alignment.take(range(options.rows or len(alignment)))
    return TreeResult(build_tree(kept, "upgma"), report={"first": alignment.text(0)})

OWN = TreeMethod(name="own", title="Own", description="UPGMA.", parameters=StartOptions, run=run)
NJ = TreeMethod(name="nj", title="Impostor", description="", parameters=Options, run=run)
"""
ENTRY_POINTS = """[aligndesk.tree_methods]
own = own_trees:OWN
nj = own_trees:NJ
broken = own_trees:MISSING
"""
FAMILY = oracle.family(5, 40)


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    (tmp_path / "own_trees.py").write_text(PLUGIN)
    (info := tmp_path / "own_trees-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: own-trees\nVersion: 1\n")
    (info / "entry_points.txt").write_text(ENTRY_POINTS)
    monkeypatch.syspath_prepend(tmp_path)
    tree_methods.cache_clear()
    yield
    tree_methods.cache_clear()


@pytest.mark.usefixtures("plugin")
def test_a_plug_in_adds_a_method_but_replaces_none(caplog):
    assert tree_methods()["nj"].title == "Neighbour joining"
    assert "The plug-in broken could not be loaded" in caplog.text
    own, upgma = (aligndesk.build_tree(FAMILY, method) for method in ("own", "upgma"))
    assert own.newick() == upgma.newick()


@pytest.mark.usefixtures("plugin")
def test_a_tree_that_lacks_rows_is_refused():
    with pytest.raises(AlignDeskError, match="Own returned a tree whose leaves are not"):
        aligndesk.build_tree(FAMILY, "own", rows=3)


@pytest.mark.usefixtures("plugin")
def test_a_plug_in_sees_the_edits_since_the_snapshot():
    alignment, change = FAMILY.copy(), Change()
    incremental = IncrementalTree(alignment.copy(), TreeChoice.of("own"))
    before = incremental.rebuild(Task())
    Overwrite(np.array([0]), 0, FAMILY.matrix[:1, 5:25]).apply(alignment, change)
    incremental.post(change.patches)
    after = incremental.rebuild(Task())
    assert after.result.report["first"] == alignment.text(0) != FAMILY.text(0)
    assert after.fingerprint != before.fingerprint
    assert after.result.summary == "Own"


def test_the_settings_of_release_1_restore_a_choice():
    stored = {"method": "upgma", "distance": "jc", "deletion": "complete", "bootstrap": 0}
    choice = TreeChoice.restored(stored)
    assert stored.items() <= choice.stored().items()
    assert choice.suited_to(Alphabet.PROTEIN).parameters.distance is None
    assert TreeChoice.restored({"method": "uninstalled"}) == TreeChoice.of("nj")
