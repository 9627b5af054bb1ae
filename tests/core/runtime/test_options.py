from dataclasses import dataclass

import pytest

from aligndesk.core import AlignDeskError, Options, option
from aligndesk.core.runtime.options import restored


@dataclass(frozen=True, kw_only=True)
class Example(Options):
    size: int = option(3, "Size", "", minimum=1)
    share: float | None = option(None, "Share", "", minimum=0, maximum=1)
    mode: str = option("a", "Mode", "", choices=["a", "b"])


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"size": 0}, "Size must be at least 1, not 0."),
        ({"size": 1.5}, "Size must be a whole number, not 1.5."),
        ({"share": 2}, "Share must be between 0 and 1, not 2.0."),
        ({"share": float("nan")}, "Share must be a number, not nan."),
        ({"mode": "c"}, "Mode must be one of a, b, not 'c'."),
    ],
)
def test_a_bad_value_is_named(values, message):
    with pytest.raises(AlignDeskError) as raised:
        Example(**values)
    assert str(raised.value) == message


def test_stored_options_keep_what_is_still_valid():
    assert restored(Example, {"size": -1, "mode": "b", "gone": 1}) == Example(mode="b")
