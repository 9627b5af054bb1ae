import json

import aligndesk
from aligndesk.core.io.alignments.files import parse
from tests.structures import FINGERS, finger, fingers


def aligned(text):
    return parse(text.encode(), "output").alignment


def test_a_folder_and_its_files_give_the_same_family(cli, tmp_path):
    by_folder = cli("align", FINGERS, "--method", "structure")
    assert aligned(by_folder.out).names == [chain.name for chain in fingers()]
    assert "8 proteins by structure" in by_folder.err
    assert cli("align", *sorted(FINGERS.iterdir()), "--method", "structure").out == by_folder.out
    assert cli("align", FINGERS, "--method", "structure", "--out-dir", tmp_path).status == 0
    assert (tmp_path / FINGERS.name).read_text() == by_folder.out


def test_structures_attach_to_sequences(cli, tmp_path):
    path = tmp_path / "some.fasta"
    path.write_text("".join(f">s{n}\n{chain.sequence}\n" for n, chain in enumerate(fingers()[:3])))
    files = [FINGERS / f"{name}.pdb.gz" for name in ("1sp1", "1sp2", "1zfd")]
    done = cli("align", path, "--structures", *files)
    assert "2 of them have a structure" in done.err
    assert "1zfd matches no row" in done.err
    assert aligned(done.out).names == ["s0", "s1", "s2"]
    assert aligndesk.align(path, structures=files[:2]) == aligned(done.out)
    for flags, problem in (
        (["--structures", files[2]], "1zfd matches no row"),
        (["--method", "structure"], "None of these sequences has a protein structure"),
        (["--method", "auto", "--structures", files[0]], "goes with --method structure"),
    ):
        failed = cli("align", path, *flags)
        assert failed.status
        assert problem in failed.err


def test_superpose(cli, tmp_path):
    path = tmp_path / "fingers.fasta"
    cli("align", FINGERS, "--method", "structure", "-o", path)
    flags = ["--structures", FINGERS, "--reference", "1zaa1"]
    lines = cli("superpose", path, *flags, "-o", tmp_path / "view.pml").out.splitlines()
    assert lines[0] == "name\taligned\trmsd\ttm_score"
    assert lines[3] == f"1zaa1\t{len(finger())}\t0.0\t1.0"
    assert len(list((tmp_path / "view_structures").iterdir())) == 8
    found = json.loads(cli("superpose", path, *flags, "--json").out)
    assert len(found["lddt"]) == aligned(path.read_text()).width
    assert lines[1].split("\t")[2] == str(found["rmsd"][0])
    assert "nobody is not a row" in cli("superpose", path, *flags, "--reference", "nobody").err
    assert "needs structures on two rows" in cli("superpose", path).err
