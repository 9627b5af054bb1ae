"""Alignment for the highest expected accuracy under consistent match probabilities."""
