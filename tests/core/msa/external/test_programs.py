import os
import sys
import threading
from pathlib import Path

import pytest

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.msa.external.exchange import align_with
from aligndesk.core.msa.external.programs import INPUT, PROGRAMS, Call, MafftOptions, Program
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.options import Options, options_of
from aligndesk.core.runtime.programs import run_program
from aligndesk.core.runtime.task import Task
from tests.helpers import run

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are scripts")

IN_CI = ("mafft", "muscle", "clustalo")  # `.ci/run` installs these, so there they must not skip
HELP = {"muscle": ["-h"], "clustalw": ["-help"], "tcoffee": ["-help"], "dialign": []}
# Only the manuals have these. The programs refuse unknown flags, so running them checks these too.
UNLISTED = {"muscle": " -threads -seqtype", "dialign": " -fa"}
NAMES = ["a very long name; $(touch x)", "a very long name; `ls`", "βγ|1"]
FAMILIES = {
    "protein": ["mkvLAUGHEBZ*WRTPLOKWWCHYMFDE", "MKVLAGHEWRTPLJ?WWCHYMFDE", "WRXTPLKWWCHYMFDE"],
    "rna": ["ACGUUGCAryACGGNCCAUGGCAUUAGC", "acguugcacgguCCAUGGCAUUAGC", "GCAACGGCCAUGGCAUUAGC"],
}


@pytest.fixture(params=PROGRAMS, ids=lambda program: program.name)
def program(request):
    if not request.param.locate() and not (request.param.name in IN_CI and os.environ.get("CI")):
        pytest.skip(request.param.absence)
    return request.param


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Make a program from the body of a shell script."""
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")

    def make(script, name="stand-in"):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
        return Program(
            name=name,
            title="Stand-in",
            description="",
            executables=(name,),
            arguments=lambda _: INPUT,
        )

    return make


def align(program, task=None):
    family = Alignment.from_sequences(["MKWL", "MWL"], ["one", "two"])
    return align_with(program, family, Options(), task or Task(1))


@pytest.mark.parametrize("kind", FAMILIES)
def test_names_case_and_rare_letters_come_back(program, kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    family = Alignment.from_sequences(FAMILIES[kind], NAMES)
    aligned = run(program.name, family, Task(2)).alignment
    assert aligned.names == NAMES
    assert [row.replace("-", "") for row in aligned] == FAMILIES[kind]
    assert len({row[-8:] for row in aligned}) == 1
    assert not list(tmp_path.iterdir())


def test_every_flag_is_in_the_programs_own_help(program, tmp_path):
    variables = dict.fromkeys(program.folder_variables, str(tmp_path))
    command = [program.locate(), *HELP.get(program.name, ["--help"])]
    text = "".join(run_program(command, tmp_path, Task(1), variables)[1:])
    if program.name == "mafft":  # its help is a summary; the script lists every option
        text += Path(program.locate()).read_text(errors="replace")
    text += UNLISTED.get(program.name, "")
    version = "3.8" if "MUSCLE v3" in text else "5.1"
    for alphabet, size in ((Alphabet.PROTEIN, 3), (Alphabet.DNA, 5000)):
        words = program.arguments(Call(alphabet, size, 2, version, program.parameters())).split()
        flags = [word.partition("=")[0] for word in words if word.startswith("-")]
        assert flags
        assert [flag for flag in flags if flag not in text] == []


@pytest.mark.parametrize("strategy", options_of(MafftOptions)[0].meaning.choices)
@pytest.mark.parametrize("program", PROGRAMS[:1], indirect=True, ids=["mafft"])
def test_each_strategy_of_mafft_runs(program, strategy):
    family = Alignment.from_sequences(FAMILIES["protein"])
    result = align_with(program, family, MafftOptions(mafft_strategy=strategy), Task(1))
    assert len({row[-8:] for row in result.alignment}) == 1


def test_muscle_3_gets_its_own_flags(stand_in):
    stand_in(
        '[ "$1" = -version ] && echo "MUSCLE v3.8.1551 by Robert C. Edgar" && exit\n'
        '[ "$1 $3" = "-in -out" ] && printf ">s1\\nM-WL\\n>s0\\nMKWL\\n" > "$4"',
        "muscle",
    )
    result = align(next(each for each in PROGRAMS if each.name == "muscle"))
    assert (list(result.alignment), result.summary) == (
        ["MKWL", "M-WL"],
        "Aligned by MUSCLE 3.8.1551.",
    )


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("echo 'ERROR: out of cheese' >&2; echo bye >&2; exit 3", "status 3: ERROR: out of cheese"),
        ("kill -SEGV $$", r"crashed or was stopped \(signal 11\)"),
        ("true", "wrote no alignment"),
        (r"printf '>s0\nMKWL\n'", "left out two"),
        (r"printf '>s0\nMKWL\n>s1\nM-WA\n'", "changed the residues of two"),
        (r"printf '>s0\nMKWL\n>s1\nMWL\n'", "unequal length"),
    ],
)
def test_a_bad_outcome_is_one_sentence(stand_in, script, message):
    with pytest.raises(AlignDeskError, match=message):
        align(stand_in(script))


def test_a_program_that_has_gone_is_named(stand_in, tmp_path):
    program = stand_in("true")
    (tmp_path / program.name).unlink()
    with pytest.raises(AlignDeskError, match="Stand-in is not installed"):
        align(program)


def test_cancelling_ends_the_programs_children_and_removes_its_files(stand_in, tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    program, task, heard = (
        stand_in(f"(pwd; sleep 100; echo survived) > '{pipe}' &\nwait"),
        Task(1),
        [],
    )

    def listen():
        with pipe.open() as stream:
            heard.append(stream.readline().strip())
            task.cancel()
            heard.append(stream.read())  # it ends when the last process that holds it does

    listener = threading.Thread(target=listen)
    listener.start()
    with pytest.raises(Cancelled):
        align(program, task)
    listener.join()
    assert heard[1] == ""
    assert not Path(heard[0]).exists()


@pytest.mark.parametrize(
    ("version", "threaded"), [("", False), ("2.04", False), ("3.3.2", True), ("3.10.0", True)]
)
def test_kalign_gets_threads_from_the_release_that_has_them(version, threaded):
    kalign = next(program for program in PROGRAMS if program.name == "kalign")
    arguments = kalign.arguments(Call(Alphabet.DNA, 3, 2, version, Options()))
    assert ("--nthreads 2" in arguments) == threaded
