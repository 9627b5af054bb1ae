import json
import re

import pytest
from PySide6.QtGui import QImage

import aligndesk

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.fixture
def draw(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.nwk").write_text("((a:1,b:1)90:1,(c:1,d:1)40:1,e:5);")
    (tmp_path / "t.csv").write_text("id;host\na;bat\nb;bat\nc;pig\nd;pig\nz;cow\n")
    return lambda *flags: cli("draw", "t.nwk", "--metadata", "t.csv", *flags)


def texts(path):
    return re.findall(r">([^<>\n]+)</text>", path.read_text("utf-8"))


def test_it_says_what_did_not_match_and_equals_the_function(draw, tmp_path):
    status, _, err = draw("-o", "a.svg", "--colour-by", "host", "--width", "8.5cm", "--root", "e")
    assert (status, "no row for 1 of 5 names: e" in err, "matched no name: z" in err) == (
        0,
        True,
        True,
    )
    with pytest.warns(aligndesk.AlignDeskWarning):
        aligndesk.draw("t.nwk", "b.svg", metadata="t.csv", colour_by="host", width=85, root=["e"])
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()
    assert {"host", "bat", "pig"} <= set(texts(tmp_path / "a.svg"))


def test_flags_arrange_the_tree_and_override_a_style(draw, tmp_path):
    marks = [{"name": "Mine", "leaves": ["a", "b", "elsewhere"]}]
    (tmp_path / "s.json").write_text(json.dumps({"strips": "host", "axis": "none", "marks": marks}))
    draw(
        "-o", "a.svg", "--style", "s.json", "--no-legend", "--prune", "e", "--collapse-below", "70"
    )
    assert sorted(texts(tmp_path / "a.svg")) == ["90", "Mine", *"abcd", "host"]
    draw("-o", "a.svg", "--subtree", "c,d", "--axis", "none")
    assert texts(tmp_path / "a.svg") == ["c", "d"]


def test_a_png_has_the_width_and_the_resolution_asked_for(draw, tmp_path):
    draw("-o", "a.png", "--width", "4in", "--dpi", "150")
    image = QImage(str(tmp_path / "a.png"))
    assert (image.width(), round(image.dotsPerMeterX() * 0.0254)) == (600, 150)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--strips", "hots"], "no column called hots; it has host"),
        (["--width", "wide"], "'wide' is not a length"),
        (["--colours", "bat=red"], "Colours are written as in"),
        (["--columns", "1-5"], "no alignment was given"),
        (["--style", "t.csv"], "t.csv, line 1: this is not a style file"),
        (["--width", "30", "--font-size", "60"], "The tree has no room"),
        (["-o", "a.jpg"], "must end in .svg, .pdf or .png"),
    ],
)
def test_mistakes_are_explained(draw, tmp_path, flags, message):
    status, _, err = draw("-o", "a.svg", *flags)
    assert (status, message in err, (tmp_path / "a.svg").exists()) == (1, True, False)


def test_an_alignment_is_wrapped_onto_pages(cli, tmp_path):
    (tmp_path / "a.fa").write_text("".join(f">s{n}\n{'ACDEF' * 60}\n" for n in range(30)))
    assert cli("render", tmp_path / "a.fa", "-o", tmp_path / "a.pdf", "--pages", "a4").status == 0
    boxes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", (tmp_path / "a.pdf").read_bytes())
    assert len(boxes) > 1
    assert set(boxes) == {(b"595", b"842")}
