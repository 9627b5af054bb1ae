"""The manual's examples run, its links lead somewhere, and its figures have a benchmark."""

import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest

from aligndesk import resources
from aligndesk.core import Alignment, align, read, write
from aligndesk.core.runtime.discovery import module_names
from tests import benchmarks
from tests.benchmarks._harness import medians
from tests.traces import scf

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """A folder with the files that the examples take for granted."""
    folder = tmp_path_factory.mktemp("inputs")
    shutil.copytree(resources.FOLDER, folder / "resources")
    globins = read(resources.FOLDER / "examples" / "globins.fasta")
    family = globins.take([0, 1, 10, 30])
    write(family, folder / "family.fasta")
    write(globins.take([11, 31]), folder / "more.fasta")
    for name in ("family.aln", "family.sto", "test.aln", "reference.aln"):
        write(align(family), folder / name)
    gene = "ATGGTGCATCTGACTCCTGAGGAGAAGTCTGCCGTTACTGCCCTGTGGGGCAAGGTGAACGTGGATGAA"
    genes = Alignment.from_sequences([gene, gene.replace("CCTGAG", ""), gene.replace("GTG", "GTT")])
    write(genes, folder / "genes.fasta")
    for name in ("genes.aln", "more-genes.aln"):
        write(align(genes), folder / name)
    write({"gene": gene}, folder / "gene.fasta")
    (folder / "plate").mkdir()
    for name in ("a_F", "b_F"):
        (folder / "plate" / f"{name}.scf").write_bytes(scf(gene))
    unit, flank = "GNTPLHLAARNGHLEVVKLLLEAGADVNAKDKD", family.text(0)[:30]
    write(
        Alignment.from_sequences([flank + unit * n for n in (2, 3, 3)]), folder / "repeated.fasta"
    )
    (folder / "family.anc").write_text("1 2 14 14 6 9.5\n")
    (folder / "isolates.txt").write_text("t1\nt2\n")
    (folder / "sparepeats.fasta").write_text(f">r01\n{gene[:24]}\n>r02\n{gene[24:48]}\n")
    (folder / "spatypes.txt").write_text("t1,01-02\nt2,01-02-02\n")
    return folder


@pytest.mark.parametrize(
    "page", [page for page in PAGES if FENCE.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_examples_run(page, inputs, tmp_path, monkeypatch, cli, qapp):
    shutil.copytree(inputs, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    for language, text in FENCE.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(text, page.name, "exec"), {"__name__": "example"})
        for line in text.splitlines() if language == "sh" else ():
            words = shlex.split(line.partition(" > ")[0], comments=True)
            if "mafft" in words and not shutil.which("mafft"):
                pytest.skip("MAFFT is not installed")
            if words[:1] == ["aligndesk"]:
                outcome = cli(*words[1:])
                assert outcome.status == 0, f"{line}\n{outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_its_heading(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.is_file(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_command_in_the_manual_is_in_a_block_that_runs():
    for page in PAGES:
        assert not re.search(r"^aligndesk ", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)


def test_the_published_figures_and_the_benchmarks_name_the_same_parts():
    parts = {
        f"{area}.{part.__name__}"
        for area in module_names(benchmarks)
        for part in import_module(f"tests.benchmarks.{area}").PARTS
    }
    page = (ROOT / "docs" / "benchmarks.md").read_text("utf-8")
    assert set(re.findall(r"`(\w+\.\w+)`", page)) == parts


def test_a_published_figure_is_the_median_of_its_runs():
    runs = ["a: 9.5 s, 1,200 MB\nb: done\n", "a: 10.1 s, 990 MB\nb: done\n"]
    runs.append("a: 30.0 s, 1,100 MB\nb: refused\n")
    assert medians(runs) == "a: 10.1 s, 1,100 MB\nb: done\nb: done\nb: refused\n"
