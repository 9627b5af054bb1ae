"""Dialogs, and the form that is generated from a dataclass of options."""
