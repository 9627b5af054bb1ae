"""Reading and writing alignments, trees and projects."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

from aligndesk.core.api.inputs import AlignmentLike, File, as_alignment, name_of, write_to
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.task import Task


def read(
    path: AlignmentLike,
    *,
    alphabet: Alphabet | str | None = None,
    encoding: str | None = None,
    whole_headers: bool | None = None,
) -> Alignment:
    """Read sequences or an alignment. The format is told from the content.

    Args:
        path: A path or an open file. Of a file or a project with several alignments, "file#2"
            or "file#title" reads a later one. Sequences in a dict, a list or Biopython's objects
            are converted.
        alphabet: "protein", "dna" or "rna". It is detected unless given.
        encoding: The code page of a file that is not Unicode, such as "cp1251".
        whole_headers: Whether a FASTA record's name is its whole header or its first word. By
            default it is the first word, unless that is only part of a name.

    Returns:
        The alignment. Unaligned sequences are padded with gaps at their ends.

    >>> from io import StringIO
    >>> print(read(StringIO(">cat\\nACGT\\n>dog\\nAC-T\\n")))
    Alignment: 2 × 4 DNA
    cat  ACGT
    dog  AC-T
    """
    from aligndesk.core.runtime.files.decoding import ReadOptions

    with ReadOptions(encoding, whole_headers).applied():
        return as_alignment(path, alphabet)


def write(alignment: AlignmentLike | Tree, path: File, format: str | None = None) -> None:
    """Write an alignment or a tree. A file is replaced only once the new one is whole.

    Whatever the format cannot hold is named in a warning.

    Args:
        alignment: An alignment or a tree, ours or Biopython's.
        path: A path or an open file.
        format: Such as "clustal" or "nexus". By default the extension decides, and without one
            it is FASTA or Newick.

    >>> from io import StringIO
    >>> write({"cat": "ACGT", "dog": "AC-T"}, file := StringIO())
    >>> file.getvalue().split()
    ['>cat', 'ACGT', '>dog', 'AC-T']
    """
    from aligndesk.core.api.tree_tools import write_tree
    from aligndesk.core.io.alignments.files import render
    from aligndesk.core.io.alignments.registry import format_for

    if isinstance(alignment, Tree) or hasattr(alignment, "get_terminals"):
        write_tree(alignment, path, format)
        return
    written = render(as_alignment(alignment), format or format_for(name_of(path)))
    write_to(path, written.data)
    for change in written.warnings:
        Task().warn(change)


def convert(
    source: File,
    output: File,
    format: str | None = None,
    *,
    alphabet: Alphabet | str | None = None,
    encoding: str | None = None,
) -> None:
    """Write a file's sequences in another format.

    Args:
        source: A path or an open file, in any format.
        output: A path or an open file.
        format: The output's format. By default its extension decides, and without one it is FASTA.
        alphabet: "protein", "dna" or "rna". It is detected unless given.
        encoding: The code page of a file that is not Unicode.

    >>> from io import StringIO
    >>> convert(StringIO(">cat\\nACGT\\n>dog\\nAC-T\\n"), file := StringIO(), "phylip")
    >>> file.getvalue().split()
    ['2', '4', 'cat', 'ACGT', 'dog', 'AC-T']
    """
    from aligndesk.core.io.alignments import files
    from aligndesk.core.io.alignments.registry import format_for
    from aligndesk.core.runtime.files.decoding import ReadOptions

    if not isinstance(source, str | os.PathLike) or not isinstance(output, str | os.PathLike):
        write(read(source, alphabet=alphabet, encoding=encoding), output, format)
        return
    chosen = None if alphabet is None else Alphabet.named(alphabet)
    with ReadOptions(encoding).applied():
        written = files.convert(source, format or format_for(output), chosen, Task())
    write_to(output, written.data)
    for warning in written.warnings:
        Task().warn(warning)


class ProjectItem(NamedTuple):
    """An alignment or a tree in a project, with the method and the parameters that made it."""

    title: str
    content: Alignment | Tree
    method: str
    parameters: dict[str, Any]


def read_project(path: str | os.PathLike[str]) -> list[ProjectItem]:
    """Read the alignments and trees of a project that the window saved.

    An item that is damaged, or of a kind that this version does not know, is left out with a
    warning.

    Args:
        path: The project file.

    Returns:
        The items, each with `title`, `content`, `method` and `parameters`.

    >>> [type(item.content).__name__ for item in read_project("study.aligndesk")]
    ['Alignment', 'Alignment', 'Tree']
    """
    from aligndesk.core.io.project import reader
    from aligndesk.core.phylo.layout.arrangement import Arrangement

    found = []
    for item in reader.read_project(path, Task()):
        content = item.content.tree if isinstance(item.content, Arrangement) else item.content
        if isinstance(content, Alignment | Tree):
            found.append(ProjectItem(item.title, content, item.method, item.parameters))
    return found
