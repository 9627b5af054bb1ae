"""Keeping users' text as text when a spreadsheet opens it."""


def inert(text: str) -> str:
    """`text`, after an apostrophe if a spreadsheet would run it as a formula."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if is_formula or text.lstrip(" ").startswith(("\t", "\r")) else text
