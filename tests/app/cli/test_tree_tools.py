import gzip
import json

import pytest


@pytest.fixture
def write(tmp_path):
    def written(text, name="t.nwk"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


def test_reroot_takes_the_midpoint_or_an_outgroup(cli, write):
    path = write("(a_1:1,b:1,(c:1,d:6)90:1);")
    assert cli("reroot", path).out == "(d:4,(c:1,(a_1:1,b:1)90:1):2);\n"
    out = cli("reroot", path, "--root", "a 1,b", "--strict-quotes").out
    assert out == "((c:1,d:6)90:0.5,('a_1':1,b:1)90:0.5);\n"
    assert "not a clade" in cli("reroot", path, "--root", "b,c").err
    status, _, err = cli("reroot", path, "--root", "b,x")
    assert (status, "no leaf called x" in err) == (1, True)


def test_a_tree_is_compressed_if_its_name_says_so(cli, write, tmp_path):
    path, packed = write("(a:1,b:1,(c:1,d:6)90:1);"), tmp_path / "t.nex.gz"
    assert cli("reroot", path, "-o", packed).status == 0
    assert gzip.decompress(packed.read_bytes()).startswith(b"#NEXUS")
    assert cli("reroot", packed).out == cli("reroot", path).out


def test_rf_compares_the_shared_leaves(cli, write):
    trees = write("((a,b),c,(d,e));"), write("((a,c),b,(d,(e,f)));", "u.nwk")
    _, out, err = cli("rf", *trees, "--json")
    assert json.loads(out) == {"distance": 2, "most": 4, "fraction": 0.5, "shared_leaves": 5}
    assert "left out: 1" in err
    assert cli("rf", *trees).out.startswith("Robinson–Foulds distance 2 of at most 4")


def test_consensus_leaves_out_the_burn_in(cli, write):
    path = write("((a,c),b,d);((a,c),b,d);((a,b),c,d);((a,b),c,d);")
    assert cli("consensus", path).out == "(a,c,b,d);\n"
    assert cli("consensus", path, "--burnin", "0.5").out == "(a,(c,d)100,b);\n"
