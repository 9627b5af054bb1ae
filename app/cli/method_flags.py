"""The flags of all methods in one parser. Methods that declare the same flag share it."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from typing import Any

from aligndesk.app.cli.flags import add_option, flags_of
from aligndesk.core.msa.method import Method
from aligndesk.core.phylo.method import TreeMethod
from aligndesk.core.runtime.options import Option, options_of
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed

Methods = Mapping[str, Method[Any] | TreeMethod[Any]]


def add_method_flags(parser: argparse.ArgumentParser, offered: Methods) -> None:
    groups: dict[str, Any] = {}
    for flag, (option, methods) in _declared(offered).items():
        title = f"options of {listed(methods, most=99)}"
        if title not in groups:
            groups[title] = parser.add_argument_group(title)
        try:
            add_option(groups[title], option._replace(name=flag), flags_of(option))
        except argparse.ArgumentError:  # a plug-in's flag is taken; it keeps its default
            continue


def chosen_parameters(args: argparse.Namespace, offered: Methods, task: Task) -> Any:
    """The parameters of `args.method` as the flags set them. Other methods' flags get a warning."""
    given, method = vars(args), offered[args.method]
    for flag, (_, methods) in _declared(offered).items():
        if flag in given and method.name not in methods:
            task.warn(f"{flag} has no effect on {method.name}; it is for {listed(methods)}.")
    flags = {option.name: flags_of(option)[0] for option in options_of(method.parameters)}
    return method.parameters(**{name: given[flag] for name, flag in flags.items() if flag in given})


def _declared(offered: Methods) -> dict[str, tuple[Option, list[str]]]:
    declared: dict[str, tuple[Option, list[str]]] = {}
    for method in offered.values():
        for option in options_of(method.parameters):
            declared.setdefault(flags_of(option)[0], (option, []))[1].append(method.name)
    return declared
