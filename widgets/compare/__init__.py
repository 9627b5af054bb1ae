"""Views that compare two alignments."""
