"""Using a kernel's arguments without counting references to them.

Numba counts a reference to every array of a tuple, atomically, each time the tuple is passed on,
and cannot optimise that away around loops. In the exact search it would take a third of the time.
"""

from __future__ import annotations

from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

Arrays = TypeVar("Arrays")


def borrowed(arrays: Arrays) -> Arrays:
    """The same tuple of arrays, valid only while the kernel's caller holds them."""
    return arrays


def _without_owners(_typing: Any, members: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        stripped = []
        for kind, value in zip(members, cgutils.unpack_tuple(builder, arguments[0]), strict=True):
            assert isinstance(kind, types.Array)
            array = context.make_array(kind)(context, builder, value)
            array.meminfo = cgutils.get_null_value(array.meminfo.type)
            stripped.append(array._getvalue())
        return context.make_tuple(builder, members, stripped)

    return members(members), generate


_disown = intrinsic(_without_owners)


def _compiled(arrays: Any) -> Any:
    return lambda arrays: _disown(arrays)


overload(borrowed, inline="always", strict=False)(_compiled)
