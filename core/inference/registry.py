"""The tree methods on offer: ours, and those that other packages add."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from aligndesk.core.inference.iqtree import IQTREE
from aligndesk.core.inference.likelihood import MAXIMUM_LIKELIHOOD
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.clustering.method import DISTANCE_METHODS
from aligndesk.core.phylo.method import TreeMethod
from aligndesk.core.runtime.discovery import load_plugins
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import options_of, restored

DEFAULT_METHOD = "nj"
PLUGIN_GROUP = "aligndesk.tree_methods"


@cache
def tree_methods() -> dict[str, TreeMethod[Any]]:
    """Every tree method by name, in menu order. A plug-in cannot replace one of ours."""
    found: dict[str, TreeMethod[Any]] = {}
    ours: list[TreeMethod[Any]] = [*DISTANCE_METHODS, MAXIMUM_LIKELIHOOD, IQTREE]
    for method in [*ours, *load_plugins(PLUGIN_GROUP, TreeMethod)]:
        found.setdefault(method.name, method)
    return found


def find_tree_method(name: str) -> TreeMethod[Any]:
    offered = tree_methods()
    if name not in offered:
        raise AlignDeskError(
            f"There is no tree method {name!r} on this computer; choose from {', '.join(offered)}."
        )
    return offered[name]


class TreeChoice(NamedTuple):
    """A tree method with values for its parameters."""

    method: TreeMethod[Any]
    parameters: Any

    @classmethod
    def of(cls, method: str = DEFAULT_METHOD, **values: Any) -> TreeChoice:
        """The method of this name. A value that it has no parameter for is an error."""
        found = find_tree_method(method)
        known = [option.name for option in options_of(found.parameters)]
        for name in values:
            if name not in known:
                raise AlignDeskError(
                    f"{method} has no parameter {name!r}; it has {', '.join(known) or 'none'}."
                )
        return cls(found, found.parameters(**values))

    @classmethod
    def restored(cls, stored: Mapping[str, Any]) -> TreeChoice:
        """The inverse of `stored`. What is missing or no longer valid takes its default."""
        offered = tree_methods()
        method = offered.get(str(stored.get("method")), offered[DEFAULT_METHOD])
        return cls(method, restored(method.parameters, stored))

    def stored(self) -> dict[str, Any]:
        """The method's name and its parameters, as JSON can hold them."""
        return {**vars(self.parameters), "method": self.method.name}

    def changed(self, **values: Any) -> TreeChoice:
        """The same choice with other values, for those of the parameters that the method has."""
        known = {name: value for name, value in values.items() if hasattr(self.parameters, name)}
        return self._replace(parameters=replace(self.parameters, **known))

    def without_supports(self) -> TreeChoice:
        return self.changed(bootstrap=0, alrt=0)

    def suited_to(self, alphabet: Alphabet) -> TreeChoice:
        """The same choice, with the default in place of a model meant for another alphabet."""
        adapt = getattr(self.parameters, "suited_to", None)
        return self._replace(parameters=adapt(alphabet)) if adapt else self
