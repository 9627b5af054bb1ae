"""The alignment editor."""
