"""A typed isolate."""

from __future__ import annotations

from dataclasses import dataclass

from aligndesk.core.repeats.typing.repeats import Succession, spelled


@dataclass(frozen=True)
class Isolate:
    """`type` is empty if no table names these repeats; `place` says where DNA had them."""

    name: str
    repeats: Succession
    type: str = ""
    place: str = ""

    @property
    def succession(self) -> str:
        return spelled([repeat.name for repeat in self.repeats])

    @property
    def other_notation(self) -> str:
        """Ridom's numbers for Kreiswirth's letters or the reverse, if every repeat has both."""
        aliases = [repeat.alias for repeat in self.repeats]
        return spelled(aliases) if all(aliases) else ""
