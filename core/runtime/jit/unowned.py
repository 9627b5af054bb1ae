"""Using a kernel's arguments without counting references to them.

Numba counts a reference to every array of a tuple, atomically, each time the tuple is passed on,
and cannot optimise that away around loops. In the exact search it would take a third of the time.
"""

from __future__ import annotations

from typing import Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, models, overload, register_model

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


def by_reference(arrays: Arrays) -> Arrays:
    """A named tuple of arrays as one pointer, valid until the kernel that calls this returns.

    Passed by value, each array is seven arguments or more of every call.
    """
    return arrays


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, members: Any) -> None:
        self.members = members
        super().__init__(f"Reference({members})")


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        pointer = manager.lookup(reference.members).get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)


class _Members(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.members[reference.members.fields.index(name)]


def _member(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index = reference.members.fields.index(name)
    value = builder.load(cgutils.gep_inbounds(builder, pointer, 0, index))
    array = context.make_array(reference.members[index])(context, builder, value)
    array.meminfo = cgutils.get_null_value(array.meminfo.type)
    return array._getvalue()


def _on_stack(_typing: Any, members: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return Reference(members)(members), generate


_refer = intrinsic(_on_stack)


def _referring(arrays: Any) -> Any:
    return lambda arrays: _refer(arrays)


infer_getattr(_Members)
lower_getattr_generic(Reference)(_member)
overload(by_reference, inline="always", strict=False)(_referring)
