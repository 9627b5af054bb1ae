"""What a project holds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from aligndesk.core.model.metadata import Attachment

EXTENSION = ".aligndesk"
MANIFEST = "aligndesk.json"
VERSION = 2
LIVE_TREE = "tree"  # the key under which an alignment's view holds its live tree

Record = dict[str, Any]
"""The JSON object that describes one item or attachment, and names its members in the zip."""


@dataclass(frozen=True)
class Item:
    """An alignment, a tree or another kind of content, with what made it and how it was shown."""

    title: str
    content: Any
    method: str = ""
    parameters: dict[str, Any] = field(default_factory=dict)
    view: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Unreadable:
    """Content that is damaged or of an unknown kind. It is saved again as it was found."""

    problem: str
    record: Record
    members: Mapping[str, bytes] = field(repr=False)


@dataclass(frozen=True, eq=False)
class UnreadableAttachment(Attachment):
    """An attachment that is damaged or of an unknown kind."""

    content: Unreadable
