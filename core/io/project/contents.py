"""What a project holds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.tree import Tree

EXTENSION = ".aligndesk"
MANIFEST = "aligndesk.json"
VERSION = 1

ItemKind = Literal["sequences", "alignment", "tree"]


def kind_of(content: Alignment | Tree) -> ItemKind:
    if isinstance(content, Tree):
        return "tree"
    return "sequences" if content.looks_unaligned() else "alignment"


@dataclass(frozen=True)
class Item:
    """Sequences, an alignment or a tree, with what made it and how it was last shown."""

    title: str
    content: Alignment | Tree
    method: str = ""
    parameters: dict[str, Any] = field(default_factory=dict)
    view: dict[str, Any] = field(default_factory=dict)
