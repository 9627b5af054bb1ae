"""The errors and warnings that users can cause, as opposed to bugs."""


class AlignDeskError(ValueError):
    """Bad input, or a request that cannot be met. The message is one sentence for the user."""


class AlignDeskWarning(UserWarning):
    """Something the user should know about a result that was produced all the same."""


class Cancelled(Exception):
    """The user stopped the work."""


def error_at(origin: str, line: int, problem: str) -> AlignDeskError:
    """The error for a fault in a user's file."""
    return AlignDeskError(f"{origin}, line {line:,}: {problem}.")
