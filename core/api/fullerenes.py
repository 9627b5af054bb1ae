"""Listing fullerenes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from aligndesk.core.api.inputs import task_for

if TYPE_CHECKING:
    from aligndesk.core.fullerenes.isomers import Fullerenes


def fullerenes(
    atoms: int, *, ipr: bool = False, mirrors: bool = False, threads: int | None = None
) -> Fullerenes:
    """All fullerenes with a number of carbon atoms.

    Args:
        atoms: An even number from 20 to 250.
        ipr: Take only the isomers in which no two pentagons touch.
        mirrors: Count a chiral isomer and its mirror image as two.
        threads: How many threads to use. The default is all cores.

    Returns:
        An object with their `count`, `write(path)`, and `isomer(number)`; iterating over it gives
        all isomers. An isomer has `spiral`, `symmetry`, `chiral`, `faces`, `coordinates()`, `svg()`
        and `xyz()`.

    >>> fullerenes(60).count
    1812
    >>> print(fullerenes(60, ipr=True).isomer(1))
    C60, spiral 1 7 9 11 13 15 18 20 22 24 26 32, symmetry order 120
    """
    from aligndesk.core.fullerenes.isomers import Fullerenes

    return Fullerenes(atoms, ipr, mirrors, task_for(threads))
