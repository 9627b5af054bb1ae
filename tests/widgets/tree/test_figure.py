"""What a figure of a tree shows, and where."""

import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from aligndesk.core import Alignment
from aligndesk.core.model.colour_scales import CATEGORY_COLOURS
from aligndesk.core.model.metadata import Metadata
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.splits import informative
from aligndesk.core.phylo.style import SHAPES, TreeStyle
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.plots.export import PER_MM, export_figure
from aligndesk.widgets.plots.figure_formats import PageOptions
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.tree.drawing import TreeDrawing
from aligndesk.widgets.tree.figure import TreeFigure, print_tree
from aligndesk.widgets.tree.geometry import directions, fit
from aligndesk.widgets.tree.scene import Scene
from aligndesk.widgets.tree.view import TreeView
from tests.helpers import tree_of
from tests.oracles import phylo as oracle
from tests.widgets.looking import texts_of

pytestmark = pytest.mark.usefixtures("qapp")

TREE = "(((a:1,b:1)95:1,c:2)61:1,(d:1,e:2)61:1);"
TABLE = {
    "host": ["bat", "bat", "pig", "<pig>", ""],
    "gene": ["1", "0", "0", "1", "1"],
    "size": ["1.5", "3", "-2", "", "8"],
}
LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"


def styled(tree=TREE, table=TABLE, **style):
    shown = Arrangement.of(tree_of(tree) if isinstance(tree, str) else tree, TreeStyle(**style))
    columns = {title: {n: x for n, x in enumerate(texts) if x} for title, texts in table.items()}
    return replace(shown, table=Metadata(columns))


def supported(leaves, seed=0):
    """With many very short branches, as real trees have."""
    tree, random = oracle.random_tree(leaves, seed), np.random.default_rng(seed)
    lengths = tree.lengths * random.choice([0.01, 1], len(tree.lengths))
    supports = np.where(informative(tree), random.integers(1, 101, len(lengths)), np.nan)
    return replace(tree, lengths=lengths, supports=supports)


def groups_of(figure, folder):
    export_figure(figure, folder / "f.svg")
    return {g.get(LABEL): g for g in ElementTree.parse(folder / "f.svg").iterfind(".//{*}g")}


def test_a_figure_has_the_names_each_support_once_and_a_scale(tmp_path):
    shown = styled()
    assert sorted(texts_of(TreeFigure(Scene(shown)), tmp_path)) == ["0.5", "61", "95", *"abcde"]
    assert "(95)" in texts_of(TreeFigure(Scene(replace(shown, stale=True))), tmp_path)
    assert not print_tree(Scene(shown), PageOptions()).remarks
    (remark,) = print_tree(Scene(replace(shown, stale=True)), PageOptions()).remarks
    assert "before the last edits" in remark
    texts = texts_of(TreeFigure(Scene(styled(min_support=0.7))), tmp_path)
    assert {"95", "61", "At nodes: support ≥ 70"} & set(texts) == {"95", "At nodes: support ≥ 70"}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_support_is_a_number_or_a_symbol_and_the_symbols_are_counted(shape, tmp_path):
    scene = Scene(styled(supported(70), {}, shape=shape))
    pages, remarks = print_tree(scene, PageOptions(width=120))
    group = groups_of(pages[0], tmp_path)["Supports"]
    numbers, symbols = len(group.findall("{*}text")), len(group.findall("{*}circle"))
    assert numbers + symbols == len(scene.supported) >= 67
    assert any(f"symbols stand for {symbols} of" in each for each in remarks) == bool(symbols)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", SHAPES)
def test_no_label_covers_a_branch_a_name_or_another_label(shape, seed):
    shown, page = styled(supported(45, seed), {}, shape=shape), QRectF(0, 0, 800, 800)
    area, bare = page.adjusted(30, 30, -30, -30), replace(shown.style, supports="none")
    image = QImage(1600, 1600, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        painter.scale(2, 2)
        scene = Scene(replace(shown, style=bare))
        TreeDrawing(scene, fit(scene, area)).paint(Surface(painter, page), LIGHT)
    dark = np.frombuffer(image.constBits(), np.uint8).reshape(1600, 1600, 4)[..., 1] < 128
    scene = Scene(shown)
    boxes = TreeDrawing(scene, fit(scene, area)).labels(page).boxes
    assert len(boxes) > 20
    for left, top, right, bottom in np.round(2 * boxes).astype(int):
        assert not dark[top + 1 : bottom - 1, left + 1 : right - 1].any()
    for one, other in combinations(boxes, 2):
        assert (one[2:] < other[:2]).any() or (other[2:] < one[:2]).any()


def test_a_dense_tree_says_which_supports_it_leaves_out(tmp_path):
    pages, remarks = print_tree(
        Scene(styled(supported(900), {}, names=False)), PageOptions(height=80)
    )
    (least,) = re.findall(r"clades of (\d+) leaves or more", " ".join(remarks))
    assert f"Supports for clades of ≥ {least} leaves" in texts_of(pages[0], tmp_path)


@pytest.mark.parametrize("shape", ["rectangular", "circular"])
def test_svg_has_named_groups_with_each_leafs_colour_and_a_legend(shape, tmp_path):
    shown = styled(shape=shape, colour_by="host", strips="host,gene,size:bars")
    groups = groups_of(TreeFigure(Scene(shown)), tmp_path)
    assert {"Branches", "Names", "Tip symbols", "Strip: size", "Legend: gene"} <= set(groups)
    assert [text.text for text in groups["Names"]] == list("abcde")
    legend = [text.text for text in groups["Legend: host"].iterfind("{*}text")]
    assert legend == ["host", "<pig>", "bat", "pig"]
    fills = sorted(CATEGORY_COLOURS.index(cell.get("fill")) for cell in groups["Strip: host"])
    assert fills == [0, 1, 1, 2]


@pytest.mark.parametrize("names", [True, False])
def test_an_unrooted_tree_has_a_cell_of_each_strip_at_each_tip(names, tmp_path):
    scene = Scene(styled(shape="unrooted", strips="host,gene,size:bars", names=names))
    page, image = QRectF(0, 0, 600, 600), QImage(600, 600, QImage.Format.Format_RGB32)
    image.fill("white")
    geometry = fit(scene, page)
    with QPainter(image) as painter:
        TreeDrawing(scene, geometry).paint(Surface(painter, page), LIGHT)
    rays = directions(geometry.angles[scene.layout.tips])
    middles = geometry.tip_cells.starts + rays * np.mean(geometry.tip_cells.spans[0])
    hosts = [image.pixelColor(round(x), round(y)).name() for x, y in middles]
    assert hosts[:4] == [CATEGORY_COLOURS[n] for n in (1, 1, 2, 0)]
    assert hosts[4] not in CATEGORY_COLOURS
    assert not scene.remarks()
    texts = texts_of(TreeFigure(scene), tmp_path)
    assert {"At tips, outwards: host, gene, size", "bat"} <= set(texts)


def test_a_branch_has_the_colour_of_its_leaves_if_they_agree():
    colouring = Scene(styled(colour_by="host", colours="bat=#123456")).colouring
    clades = oracle.clades(tree_of(TREE))
    colours = {"".join(sorted(c)): x for c, x in zip(clades, colouring.branches, strict=True)}
    assert (colours["ab"], colours["abc"], colours["e"]) == ("#123456", "", "")
    assert colours["de"] == colours["d"] != ""


def test_strips_with_the_same_values_share_a_legend_and_others_get_their_kind():
    table = TABLE | {"HA": list("xyxyz"), "NA": list("xxyyy"), "gene 2": ["no", "yes", "", "", ""]}
    keys = Scene(styled(table=table, strips="*")).legend_keys()
    assert {key.title: key.labels or key.limits for key in keys} == {
        "host": ("<pig>", "bat", "pig"),
        "gene, gene 2": ("present", "absent"),
        "size": (-2, 8),
        "HA, NA": ("x", "y", "z"),
    }


@pytest.mark.parametrize("shape", ["rectangular", "circular"])
def test_a_crowded_strip_on_screen_has_each_leafs_colour_in_its_place(show, shape):
    table = {"half": ["x"] * 1000 + ["y"] * 2000}
    view = show(TreeView(Scene(styled(supported(3000), table, shape=shape, strips="half"))))
    grid, image = view.drawing().geometry.grid, view.viewport().grab().toImage()
    spots = grid.at(np.mean(grid.panels[0]), np.array([100, 900, 1100, 2900]))
    found = [image.pixelColor(*map(int, spot)).name() for spot in spots]
    assert found == [CATEGORY_COLOURS[n] for n in (0, 0, 1, 1)]


def test_species_names_are_italic_and_the_rest_is_upright():
    scene = Scene(
        styled("(AB12_Mus_musculus_K12,Bacillus_sp._7,HBB_HUMAN);", {}, italics="species")
    )
    runs = [[(text, face.italic) for text, face in scene.runs(each)] for each in scene.captions]
    assert runs == [
        [("AB12 ", False), ("Mus musculus", True), (" K12", False)],
        [("Bacillus", True), (" sp. 7", False)],
        [("HBB HUMAN", False)],
    ]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_marked_clade_is_shaded_and_named(shape, tmp_path):
    shown = styled(shape=shape)
    mark = replace(shown.mark_on(shown.tree.clade(1)), name="Mine & yours", shade="#ff0000")
    figure = TreeFigure(Scene(shown.marked(mark)))
    assert "Mine & yours" in texts_of(figure, tmp_path)
    assert len(groups_of(figure, tmp_path)["Shaded clades"]) == 1


@pytest.mark.parametrize(("columns", "letters"), [("variable", "ACCGT-"), ("1,3", "AAAGT-")])
def test_the_chosen_columns_stand_beside_their_leaves(columns, letters, tmp_path):
    rows = Alignment.from_sequences({"c": "AC-T", "a": "AAGN", "b": "ACTT"})
    scene = Scene(styled("(a,(b,c));", {}, columns=columns), rows)
    texts = groups_of(TreeFigure(scene), tmp_path)["Alignment"].iterfind("{*}text")
    assert "".join(text.text for text in texts) == letters


def test_a_dated_tree_gets_an_axis_in_years(tmp_path):
    figure = TreeFigure(Scene(styled("((a_2010:5,b_2020:15):5,(c_2003:1,d_2015:13):2);", {})))
    assert {"2000", "2010", "2020"} <= set(texts_of(figure, tmp_path))


def test_the_size_and_the_font_are_those_asked_for(tmp_path):
    (page,), _ = print_tree(Scene(styled()), PageOptions(width=85, height=60, font_size=9))
    name = groups_of(page, tmp_path)["Names"]
    root = ElementTree.parse(tmp_path / "f.svg").getroot()
    assert (root.get("width"), root.get("height")) == ("85.00mm", "60.00mm")
    scale = float(re.findall(r"[\d.]+", name[0].get("transform"))[0])
    assert float(name.get("font-size")) * scale * 72 / 96 == pytest.approx(9, rel=1e-3)


def test_pages_hold_every_name_and_support_once(tmp_path):
    scene = Scene(styled(supported(200), {"x": list("ab") * 100}, strips="x"))
    pages, _ = print_tree(scene, PageOptions(pages="letter"))
    groups = [groups_of(page, tmp_path) for page in pages]
    assert len(pages) == 3
    assert pages[0].size().height() == pytest.approx(279.4 * PER_MM)
    assert [text.text for each in groups for text in each["Names"]] == scene.tree.names
    marks = [mark for each in groups for mark in each["Supports"] if "polyline" not in mark.tag]
    assert len(marks) == len(scene.supported)
    assert ["Legend: x" in each for each in groups] == [False, False, True]


def test_a_ramp_has_at_least_two_numbers(tmp_path):
    scene = Scene(styled(table={"year": ["2016.3", "2024.5", "", "", ""]}, strips="year"))
    texts = texts_of(TreeFigure(scene), tmp_path)
    assert len({"2018", "2020", "2022", "2024"} & set(texts)) >= 2  # which fit depends on the font
