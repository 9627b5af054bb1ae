"""A whole percentage for each cell of an alignment, in one byte."""

NO_VALUE = 255
"""For a gap, or a residue about which there is nothing to say."""
