"""The alignment, its annotations and its edits."""
