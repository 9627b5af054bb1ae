"""Give sequences to another program, and take only the places of the gaps from its result.

The program sees numbered names and common upper-case letters, so it cannot shorten the user's names
or change the residues.
"""

from __future__ import annotations

import re
import tempfile
from pathlib import Path

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.msa.external.programs import INPUT, OUTPUT, Call, Program
from aligndesk.core.msa.method import Result
from aligndesk.core.runtime.arrays import Boolx2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.programs import Ended, run_program
from aligndesk.core.runtime.task import Task

_LINE = 60
_LONGEST_COMPLAINT = 200


def align_with(program: Program, sequences: Alignment, options: Options, task: Task) -> Result:
    executable = program.locate()
    if executable is None:
        raise AlignDeskError(program.absence)
    task.report(0, f"Running {program.title}")
    sent = _common_letters(sequences)
    with tempfile.TemporaryDirectory(prefix="aligndesk-", ignore_cleanup_errors=True) as name:
        folder = Path(name)

        def run(arguments: list[str]) -> Ended:
            variables = dict.fromkeys(program.folder_variables, name)
            try:
                return run_program([executable, *arguments], folder, task, variables)
            except OSError as error:
                raise AlignDeskError(f"Cannot start {executable}: {error.strerror}.") from None

        version = _version(run([program.version_flag])) if program.version_flag else ""
        call = Call(sequences.alphabet, len(sequences), task.threads, version, options)
        arguments = program.command_line(call)
        (folder / INPUT).write_text(_fasta(sent))
        ended = run(arguments)
        output = folder / OUTPUT
        text = output.read_text(errors="replace") if output.exists() else ended.out
    if ended.status or not text.lstrip().startswith(">"):
        raise AlignDeskError(_failure(program, ended))
    return Result(
        sequences.with_layout(_layout(text, sent, sequences.names, program.title)),
        f"Aligned by {f'{program.title} {version}'.strip()}.",
        {"program": executable, "version": version, "arguments": arguments},
    )


def _common_letters(sequences: Alignment) -> list[str]:
    """Standard residues and X, or ACGT and N: RNA goes as DNA."""
    alphabet = Alphabet.DNA if sequences.alphabet.is_nucleotide else Alphabet.PROTEIN
    letters = "".join(m if len(m) == 1 else alphabet.unknown for m in alphabet.meanings.values())
    table = np.frombuffer(letters.encode(), np.uint8)
    return [table[codes].tobytes().decode() for codes in sequences.sequence_codes()]


def _fasta(sent: list[str]) -> str:
    lines = []
    for number, text in enumerate(sent):
        lines += [f">s{number}", *(text[at : at + _LINE] for at in range(0, len(text), _LINE))]
    return "\n".join(lines) + "\n"


def _version(ended: Ended) -> str:
    found = re.search(r"\d+(\.\d+){1,2}", ended.out + ended.err)
    return found[0] if found else ""


def _failure(program: Program, ended: Ended) -> str:
    if ended.status < 0:
        return f"{program.title} crashed or was stopped (signal {-ended.status})."
    lines = [line.strip() for line in f"{ended.out}\n{ended.err}".splitlines()]
    lines = [line for line in lines if re.search("[a-z]", line)]
    complaints = [line for line in lines if re.search(r"(?i)(error|fatal)\W+\w", line)]
    said = "".join(complaints[:1] or lines[-1:])[:_LONGEST_COMPLAINT].rstrip(".")
    outcome = f"failed with status {ended.status}" if ended.status else "wrote no alignment"
    return f"{program.title} {outcome}{': ' * bool(said)}{said}."


def _layout(text: str, sent: list[str], names: list[str], title: str) -> Boolx2:
    records = (record.partition("\n") for record in text.split(">")[1:])
    rows = {"".join(head.split()[:1]): "".join(body.split()) for head, _, body in records}
    aligned = [rows.get(f"s{n}", "").upper().replace(".", "-") for n in range(len(sent))]
    for name, given, row in zip(names, sent, aligned, strict=True):
        if row.replace("-", "") != given:
            fault = "changed the residues of" if row else "left out"
            raise AlignDeskError(f"{title} {fault} {name}, so its result is unusable.")
    if len(set(map(len, aligned))) > 1:
        raise AlignDeskError(f"{title} returned rows of unequal length, so its result is unusable.")
    occupied = np.frombuffer("".join(aligned).encode(), np.uint8).reshape(len(sent), -1) != GAP
    return np.asarray(occupied[:, occupied.any(axis=0)])
