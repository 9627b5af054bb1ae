"""However a file is damaged, reading it gives an alignment or our own error."""

import contextlib
import random
from pathlib import Path

import pytest

from aligndesk.core.io.alignments.files import parse, render
from aligndesk.core.io.project.contents import Unreadable
from aligndesk.core.io.project.reader import read_project
from aligndesk.core.model.alignment import SYMBOLS
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

SAMPLES = Path(__file__).parents[1] / "samples"
SPLINTERS = [bytes([byte]) for byte in b"\n\r\t >#;[]'\"=.-*0\\!{(/a\0\xff\x1c"]
SPLINTERS += [b"9" * 30, b"\n//\n", "²\xa0\u2028".encode(), b"\n\n"]


def mangled(data, chance):
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(data) + 1)
        stop = start + chance.choice([0, 0, 1, 1, 3, 20, 150])
        copied = data[chance.randrange(len(data) + 1) :][:30]
        data = data[:start] + chance.choice([b"", copied, chance.choice(SPLINTERS)]) + data[stop:]
    return data


@pytest.mark.parametrize("name", sorted(p.name for p in SAMPLES.iterdir() if p.stem != "version1"))
def test_mangled_files(name):
    data, chance = (SAMPLES / name).read_bytes(), random.Random(name)
    for _ in range(400):
        with contextlib.suppress(AlignDeskError):
            alignment = parse(mangled(data, chance), name).alignment
            assert set("".join(alignment)) <= set(SYMBOLS)
            render(alignment, "nexus")


def test_a_mangled_project_is_refused_or_reads_the_same(tmp_path):
    original = SAMPLES / "version1.aligndesk"
    expected, chance = read_project(original, Task())[0].content, random.Random(1)
    for _ in range(400):
        data = bytearray(original.read_bytes())
        data[chance.randrange(len(data))] = chance.randrange(256)
        (tmp_path / "p").write_bytes(data)
        with contextlib.suppress(AlignDeskError):
            content = read_project(tmp_path / "p", Task(on_warning=len))[0].content
            assert isinstance(content, Unreadable) or content == expected
