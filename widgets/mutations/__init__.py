"""The table and the figure of mutations against a reference."""
