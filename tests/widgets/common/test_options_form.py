from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.dialign.options import AnchoredOptions
from aligndesk.widgets.common.options_form import OptionsForm


def test_automatic_values_show_their_number_and_follow_the_matrix(qtbot):
    form = OptionsForm(AnchoredOptions(), subject=Alignment.from_sequences(["MKVLE"] * 5))
    qtbot.addWidget(form)
    gap_open = form.fields["gap_open"].widget
    assert form.fields["matrix"].widget.currentText() == "BLOSUM62 (for protein)"
    assert form.fields["threshold"].widget.text() == "1 (for 5 sequences)"
    assert gap_open.text() == "6 (for BLOSUM62)"
    form.set_values({"matrix": "PAM250"})
    assert (gap_open.text(), form.values().gap_open) == ("8 (for PAM250)", None)
    gap_open.stepUp()
    assert form.values().gap_open == 9
