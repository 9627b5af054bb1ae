import pytest


@pytest.fixture
def open_file(user, tmp_path):
    """Write a file and open it through the dialog."""

    def write_and_open(name="family.fasta", text=">a\nACGT\n>b\nAC-T\n"):
        path = tmp_path / name
        path.write_text(text)
        user.trigger("file.open", [path])
        user.wait_for_jobs()
        return path

    return write_and_open
