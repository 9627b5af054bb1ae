"""The methods on offer: ours, and those that other packages add."""

from __future__ import annotations

import pkgutil
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from aligndesk.core import msa
from aligndesk.core.msa.method import Method
from aligndesk.core.runtime.discovery import load_plugins
from aligndesk.core.runtime.errors import AlignDeskError

DEFAULT_METHOD = "auto"
PLUGIN_GROUP = "aligndesk.methods"


@cache
def known_methods() -> dict[str, Method[Any]]:
    """Every method by name, in menu order. A plug-in cannot replace one of ours."""
    found: dict[str, Method[Any]] = {}
    ours = sorted(_built_in(), key=lambda method: method.rank)
    for method in [*ours, *load_plugins(PLUGIN_GROUP, Method)]:
        found.setdefault(method.name, method)
    return found


def available_methods() -> dict[str, Method[Any]]:
    """The known methods, without those whose outside program is not installed."""
    known = known_methods().items()
    return {name: each for name, each in known if each.program is None or each.program.locate()}


def find_method(name: str) -> Method[Any]:
    offered = available_methods()
    if name not in offered:
        raise AlignDeskError(
            f"There is no method {name!r} on this computer; choose from {', '.join(offered)}."
        )
    return offered[name]


def _built_in() -> list[Method[Any]]:
    """The `METHODS` of every engine, that is, of every folder here with a `method.py`."""
    modules = (
        f"{msa.__name__}.{each.name}.method"
        for each in pkgutil.iter_modules(msa.__path__)
        if each.ispkg
    )
    return [method for name in modules if find_spec(name) for method in import_module(name).METHODS]
