"""Views of the ensemble of alignments of two sequences."""
