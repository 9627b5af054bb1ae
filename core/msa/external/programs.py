"""The programs that we know, and how each is called."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.programs import Executable

# Names in the program's own folder. DIALIGN names its output by adding `.fa` to its input.
INPUT, OUTPUT = "sequences", "sequences.fa"

_MAFFT_STRATEGIES = {
    "auto": "--auto",
    "fast": "--retree 2",
    "linsi": "--localpair --maxiterate 1000",
    "einsi": "--genafpair --maxiterate 1000",
    "ginsi": "--globalpair --maxiterate 1000",
}
_MOST_FOR_MUSCLE = 500  # its help advises Super5 beyond "a few hundred" sequences


@dataclass(frozen=True, kw_only=True)
class MafftOptions(Options):
    mafft_strategy: str = option(
        "auto",
        "Strategy",
        "Which of its algorithms MAFFT uses. The iterative ones suit up to about 200 sequences.",
        choices={
            "auto": "By the size of the input",
            "fast": "FFT-NS-2: fast",
            "linsi": "L-INS-i: one shared domain",
            "einsi": "E-INS-i: several, with long gaps",
            "ginsi": "G-INS-i: alike from end to end",
        },
    )


class Call(NamedTuple):
    """What a program's arguments may depend on."""

    alphabet: Alphabet
    sequences: int
    threads: int
    version: str
    options: Any

    @property
    def release(self) -> tuple[int, ...]:
        """The version's numbers; as text, 3.10 would come before 3.3."""
        return tuple(int(number) for number in self.version.split(".") if number)

    @property
    def kind(self) -> str:
        return "dna" if self.alphabet.is_nucleotide else "protein"


@dataclass(frozen=True, kw_only=True)
class Program(Executable):
    """An aligner that reads `INPUT`, and writes FASTA to `OUTPUT` or to standard output."""

    description: str
    arguments: Callable[[Call], str]
    """Words between spaces. None comes from the user's data."""
    version_flag: str = ""
    parameters: type[Options] = Options
    folder_variables: tuple[str, ...] = ()
    """Environment variables that tell it where to keep its own files."""

    def command_line(self, call: Call) -> list[str]:
        """Our arguments and the user's. MAFFT and DIALIGN take their input as the last word."""
        ours = self.arguments(call).split()
        end = len(ours) - (ours[-1:] == [INPUT])
        return [*ours[:end], *self.extra_arguments(), *ours[end:]]


def _mafft(call: Call) -> str:
    # With more than one thread, its iterative refinement differs from run to run.
    threads = f"--thread {call.threads} --threadit 0" if call.threads > 1 else "--thread 0"
    kind = "--nuc" if call.alphabet.is_nucleotide else "--amino"
    return f"{_MAFFT_STRATEGIES[call.options.mafft_strategy]} {kind} {threads} {INPUT}"


def _muscle(call: Call) -> str:
    if call.release[:1] == (3,):
        return f"-in {INPUT} -out {OUTPUT} -seqtype {call.kind} -quiet"
    algorithm = "-align" if call.sequences <= _MOST_FOR_MUSCLE else "-super5"
    return f"{algorithm} {INPUT} -output {OUTPUT} -threads {call.threads}"


def _clustal_omega(call: Call) -> str:
    kind = "DNA" if call.alphabet.is_nucleotide else "Protein"
    return f"-i {INPUT} -o {OUTPUT} --outfmt=fasta --seqtype={kind} --threads={call.threads}"


def _clustal_w(call: Call) -> str:
    return f"-ALIGN -INFILE={INPUT} -OUTFILE={OUTPUT} -OUTPUT=FASTA -TYPE={call.kind.upper()}"


def _kalign(call: Call) -> str:
    threads = f"--nthreads {call.threads}" if call.release >= (3, 3, 2) else ""
    return f"-i {INPUT} -o {OUTPUT} --format fasta {threads}"


def _t_coffee(call: Call) -> str:
    return f"-seq={INPUT} -outfile={OUTPUT} -output=fasta_aln -type={call.kind} -n_core=1"


def _dialign(call: Call) -> str:
    return f"-fa {'-n' * call.alphabet.is_nucleotide} {INPUT}"


PROGRAMS = (
    Program(
        name="mafft",
        title="MAFFT",
        description="The installed MAFFT. Progressive, with iterative refinement if you wish.",
        executables=("mafft",),
        arguments=_mafft,
        version_flag="--version",
        parameters=MafftOptions,
        folder_variables=("MAFFT_TMPDIR",),
    ),
    Program(
        name="muscle",
        title="MUSCLE",
        description="The installed MUSCLE, version 5 or 3. Version 5 is accurate and slow.",
        executables=("muscle", "muscle5", "muscle3"),
        arguments=_muscle,
        version_flag="-version",
    ),
    Program(
        name="clustalo",
        title="Clustal Omega",
        description="The installed Clustal Omega. Aligns profile HMMs along a guide tree.",
        executables=("clustalo",),
        arguments=_clustal_omega,
        version_flag="--version",
    ),
    Program(
        name="clustalw",
        title="ClustalW",
        description="The installed ClustalW. The classic progressive aligner.",
        executables=("clustalw", "clustalw2"),
        arguments=_clustal_w,
    ),
    Program(
        name="kalign",
        title="Kalign",
        description="The installed Kalign. Progressive and very fast.",
        executables=("kalign",),
        arguments=_kalign,
        version_flag="--version",
    ),
    Program(
        name="tcoffee",
        title="T-Coffee",
        description="The installed T-Coffee. Consistency-based, for small families.",
        executables=("t_coffee",),
        arguments=_t_coffee,
        version_flag="-version",
        folder_variables=("HOME_4_TCOFFEE", "TMP_4_TCOFFEE"),
    ),
    Program(
        name="dialign",
        title="DIALIGN",
        description="The installed DIALIGN 2. Assembles gap-free fragments, as Segments does.",
        executables=("dialign2-2", "dialign"),
        arguments=_dialign,
    ),
)
