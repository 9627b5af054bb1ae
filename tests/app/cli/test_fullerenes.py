import json

from tests.oracles.fullerenes import read_planar_code


def test_the_count_and_the_lists_agree(cli, tmp_path):
    assert cli("fullerenes", 40).out == "40\n"
    written = cli("fullerenes", 40, "--mirrors", "--json", "-o", tmp_path / "c40.pc")
    assert json.loads(written.out) == {"count": 66}
    assert len(read_planar_code((tmp_path / "c40.pc").read_bytes())) == 66
    lines = cli("fullerenes", 70, "--ipr", "-o", "-").out.splitlines()
    assert lines[1:] == ["1 7 9 11 13 15 27 29 31 33 35 37\t20\tachiral"]


def test_one_isomer_is_described_and_written(cli, tmp_path):
    found = cli("fullerenes", 60, "--isomer", 1812, "--json", "-o", tmp_path / "c60.xyz")
    assert json.loads(found.out)["symmetry"] == 120
    assert len((tmp_path / "c60.xyz").read_text().splitlines()) == 62
    assert "has 1 isomer, so there is no number 2" in cli("fullerenes", 20, "--isomer", 2).err
    assert cli("fullerenes", 60, "-o", tmp_path / "all.svg").status == 2
