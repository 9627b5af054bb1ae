"""Consistency alignment in which protein structures add evidence to the match probabilities."""
