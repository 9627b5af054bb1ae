import pytest

from aligndesk.core.repeats.study import StudyOptions, run_study
from aligndesk.core.repeats.typing.sources import TypingInput
from aligndesk.core.runtime.task import Task


@pytest.fixture
def warned():
    return []


@pytest.fixture
def study(warned):
    """Type and compare the entries in a text; warnings go to `warned`."""

    def run(text, **options):
        task = Task(threads=1, on_warning=warned.append)
        return run_study([TypingInput(text, "input")], StudyOptions(**options), task)

    return run


@pytest.fixture
def ridom(shared):
    folder = shared / "data/spa"
    return {"repeat_table": folder / "sparepeats.fasta", "type_table": folder / "spatypes.txt"}
