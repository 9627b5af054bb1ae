import json

import pytest

from aligndesk import align, align_ensemble, compare_all, read, write
from tests.helpers import simulated


@pytest.fixture
def family(tmp_path):
    write(simulated(8, 90, distance=200, indel_rate=0.05).ungapped(), tmp_path / "family.fa")
    return tmp_path / "family.fa"


@pytest.mark.parametrize(
    ("flag", "target", "pattern"),
    [
        ("-o", "out.aln", "out.{}.aln"),
        ("-o", "out.fa.gz", "out.{}.fa.gz"),
        ("-o", "folder", "folder/family.{}.fasta"),
        ("--out-dir", "folder", "folder/family.{}.fa"),
    ],
)
def test_an_ensemble_is_written_to_numbered_files(cli, family, tmp_path, flag, target, pattern):
    assert cli("align", family, "--ensemble", 3, flag, tmp_path / target).status == 0
    members = [list(read(tmp_path / pattern.format(number))) for number in (1, 2, 3)]
    assert members == [list(each) for each in align_ensemble(family, 3)]
    assert members[0] == list(align(read(family))) != members[1]


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ([2], "needs -o or --out-dir"),
        ([0, "-o", "x.fa"], "from 1 to 1,000 alignments, not 0"),
        ([2, "-o", "x.fa", "--method", "dca"], "dca cannot make an ensemble"),
        ([2, "-o", "x.fa", "--add", "more.fa"], "neither --add nor --reference"),
    ],
)
def test_an_impossible_ensemble_is_refused(cli, family, flags, says, monkeypatch):
    monkeypatch.chdir(family.parent)
    status, _, err = cli("align", family, "--ensemble", *flags)
    assert status != 0
    assert says in err


def test_compare_takes_several_alignments_and_writes_their_consensus(cli, family, tmp_path):
    cli("align", family, "--ensemble", 3, "-o", tmp_path / "x.fa")
    paths, target = sorted(tmp_path.glob("x.*.fa")), tmp_path / "consensus.fa"
    expected = compare_all(paths)
    found = json.loads(cli("compare", *paths, "--consensus", target, "--json").out)
    assert list(read(target)) == list(expected.consensus)
    assert found["names"] == [*map(str, paths), "consensus"]
    assert found["sp"][0][1] == pytest.approx(
        json.loads(cli("compare", *paths[:2], "--json").out)["sp"], abs=1e-6
    )
    assert len(found["support"]) == expected.consensus.width
    assert list(map(tuple, found["agreed_regions"])) == expected.agreed_regions
    _, out, err = cli("compare", *paths)
    assert out.splitlines()[2].split()[2:] == [f"{each:.3f}" for each in expected.overlap[1]]
    assert expected.summary in err
