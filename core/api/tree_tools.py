"""Reading, writing, rerooting, comparing and summarising trees."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from aligndesk.core.api.inputs import File, contents_of, name_of, write_to
from aligndesk.core.io.trees import files
from aligndesk.core.io.trees.phyloxml import from_biopython
from aligndesk.core.phylo import robinson_foulds as distances
from aligndesk.core.phylo.consensus import majority_consensus
from aligndesk.core.phylo.robinson_foulds import RobinsonFoulds
from aligndesk.core.phylo.rooting import rooted_as_named
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import decode_text, origin_of, read_text, split_choice
from aligndesk.core.runtime.task import Task

if TYPE_CHECKING:
    from aligndesk.core.phylo.layout.arrangement import Arrangement

TreeLike = Tree | File | Any
"""A `Tree`, a file, Newick text, or a tree or clade of `Bio.Phylo`."""


def as_tree(source: TreeLike, task: Task | None = None) -> Tree:
    found = as_stored_tree(source, task)
    return found if isinstance(found, Tree) else found.tree


def as_stored_tree(source: TreeLike, task: Task | None = None) -> Tree | Arrangement:
    """The tree, or its whole arrangement if it comes from a project that has one."""
    if isinstance(source, Tree):
        return source
    if hasattr(source, "get_terminals"):
        return from_biopython(source)
    if isinstance(source, str | os.PathLike) and len(os.fspath(source)) < 4096:
        from aligndesk.core.io.project.reader import chosen_tree, is_project

        path, choice = split_choice(source)
        if os.path.isfile(path) and is_project(path):  # noqa: PTH113 (Newick text is no valid path)
            return chosen_tree(path, choice, task or Task())
    text, origin = _text_of(source)
    return files.one_tree(files.parse_trees(text, origin), origin, task or Task())


def _text_of(source: object) -> tuple[str, str]:
    if isinstance(source, str) and source.lstrip()[:1] == "(" and not os.path.lexists(source):
        return source, "The text"
    if isinstance(source, str | os.PathLike):
        return read_text(source), origin_of(source)
    if not hasattr(source, "read"):
        raise AlignDeskError(
            f"Expected a tree, a file or Newick text, but got {type(source).__name__}."
        )
    data, origin = contents_of(source)
    return decode_text(data, origin), origin


def read_tree(source: TreeLike) -> Tree:
    """Read a tree in Newick, NEXUS, PhyloXML or Auspice JSON, with its supports and annotations.

    A bootstrap or posterior sample gives its majority-rule consensus, and any other file of
    several trees its first, each with a warning.

    Args:
        source: A path, an open file, Newick text, or a Biopython tree.

    Returns:
        The tree.

    >>> read_tree("((a:1,b:2)95:1,c:3);").names
    ['a', 'b', 'c']
    """
    return as_tree(source)


def read_trees(source: File) -> list[Tree]:
    """Read every tree in a file.

    Args:
        source: A path, an open file, or Newick text.

    Returns:
        The trees, in the order of the file.

    >>> len(read_trees("((a,b),c); (a,(b,c));"))
    2
    """
    return files.parse_trees(*_text_of(source))


def write_tree(
    tree: TreeLike, target: File, format: str | None = None, *, strict: bool = False
) -> None:
    """Write a tree. NEXUS keeps annotations and the names of supports, which Newick cannot.

    Args:
        tree: The tree.
        target: A path or an open file.
        format: `newick` or `nexus`. By default NEXUS for `.nex`, `.nexus` and `.nxs`, else Newick.
        strict: Quote names with underscores, for programs that would turn those into spaces.

    >>> import io
    >>> write_tree("(a_1,b);", file := io.StringIO(), strict=True)
    >>> file.getvalue().strip()
    "('a_1',b);"
    """
    if format not in (None, "newick", "nexus"):
        raise AlignDeskError(f"A tree is written as newick or nexus, not as {format!r}.")
    name = f"tree.{format}" if format else name_of(target)
    write_to(target, files.tree_text(as_tree(tree), name, strict=strict).encode())


def reroot(tree: TreeLike, root: str | Sequence[str] = "midpoint") -> Tree:
    """Move the root, as `aligndesk reroot` does. Supports stay with their branches.

    Args:
        tree: The tree.
        root: `midpoint`, or the names of the outgroup, as a list or joined by commas.

    Returns:
        A rooted tree.

    >>> reroot("(a:1,b:1,(c:1,d:1)90:2);", ["c", "d"]).newick()
    '((c:1,d:1)90:1,(a:1,b:1)90:1);'
    """
    return rooted_as_named(as_tree(tree), root, Task())


def robinson_foulds(first: TreeLike, second: TreeLike) -> RobinsonFoulds:
    """Count the splits that only one of two trees has, as `aligndesk rf` does.

    The trees are taken as unrooted, and only the leaves that both have count.

    Args:
        first: One tree.
        second: The other.

    Returns:
        The `distance`, the `most` that it could be, their `fraction`, and `shared_leaves`.

    >>> robinson_foulds("((a,b),c,(d,e));", "((a,c),b,(d,e));").distance
    2
    """
    found = distances.robinson_foulds(as_tree(first), as_tree(second))
    if not found.shared_leaves:
        raise AlignDeskError("The two trees have no name in common.")
    return found


def consensus_tree(
    trees: File | Iterable[TreeLike], *, burnin: float | None = None, threshold: float = 0.5
) -> Tree:
    """The majority-rule consensus of many trees, as `aligndesk consensus` gives it.

    Args:
        trees: A file of trees, or the trees themselves.
        burnin: The share of trees to leave out at the start. By default 0.25 for a chain from
            MrBayes, 0.1 for one from BEAST, and otherwise 0.
        threshold: A branch must be in more than this share of the trees; 1 asks for all.

    Returns:
        A tree with mean lengths, whose supports say how often each branch was found.

    >>> consensus_tree(["((a,b),c,d);", "((a,b),c,d);", "((a,c),b,d);"]).newick()
    '(a,b,(c,d)66.6667);'
    """
    source: Any = trees
    is_file = isinstance(trees, str | os.PathLike) or hasattr(trees, "read")
    sample = read_trees(source) if is_file else [as_tree(tree) for tree in source]
    if not sample:
        raise AlignDeskError("A consensus needs at least one tree.")
    return majority_consensus(sample, burnin, threshold)
