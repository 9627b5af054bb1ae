"""Comparing two sequences or profiles: optimal costs and match probabilities."""
