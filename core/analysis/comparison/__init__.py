"""Comparing two alignments of the same sequences."""
