"""Own colour schemes, and colouring by conservation."""

import pytest

from aligndesk.core import AlignDeskError
from aligndesk.core.io.colour_schemes import read_colours


def colours(workbench):
    """The background of each cell of the first row."""
    picture, view = workbench.editor.canvas.grab().toImage(), workbench.view
    xs = (round(view.across.at(column)) + 2 for column in range(view.alignment.width))
    return [picture.pixelColor(x, 2).name() for x in xs]


def test_an_own_scheme_is_previewed_kept_exported_and_deleted(user, workbench, tmp_path):
    user.open("KDW", "KEA")

    def edit(dialog):
        dialog.table.item(2, 0).setText("dek")
        assert not dialog.exporting.isEnabled()  # K has two colours
        dialog.table.item(1, 0).setText("")
        dialog.table.item(2, 1).setText("#102030")
        assert colours(workbench)[:2] == ["#102030"] * 2
        dialog.title.setText("Charge/size")
        dialog.exporting.click()

    user.in_dialog(edit)
    user.trigger("colours.edit", (tmp_path / "charge.json", "Colour scheme"))
    assert read_colours(tmp_path / "charge.json").groups[1] == ("DEK", "#102030", "negative")
    workbench = user.start()
    user.open("KDW", "KEA")
    assert (workbench.view.scheme.title, colours(workbench)[0]) == ("Charge/size", "#102030")
    user.in_dialog(
        lambda dialog: (dialog.deleting.click(), setattr(dialog, "accept", dialog.reject))
    )
    user.trigger("colours.edit", "Delete")
    assert workbench.view.scheme.name == "clustalx"
    assert not any("Charge" in name for name in user.start().appearance.schemes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("K red", "line 1 is not JSON"),
        ('{"title": "x"}', "is not a colour scheme, which has"),
        ('{"title": "x", "alphabet": "protein", "colours": [7]}', 'needs "letters"'),
        (
            '{"title": "x", "alphabet": "protein", "colours": [{"letters": "K", "colour": "red"}]}',
            "like #3a7bd5",
        ),
    ],
)
def test_a_damaged_scheme_costs_only_itself(user, home, text, message):
    (home / "colours").mkdir()
    (home / "colours" / "bad.json").write_text(text)
    with pytest.raises(AlignDeskError, match=message):
        read_colours(home / "colours" / "bad.json")
    user.start()
    assert "bad.json" in user.notices[0]


def test_only_conserved_columns_are_coloured(user, workbench):
    user.open("KDW", "KEA", "KLG", "KPS")
    user.trigger("scheme.taylor")
    before = colours(workbench)
    user.in_dialog(lambda dialog: dialog.form.set_values({"percent": 80}))
    user.trigger("colours.threshold")
    assert "#ffffff" not in before
    assert colours(workbench) == [before[0], "#ffffff", "#ffffff"]
