"""Typing isolates: finding the succession of named repeats in each."""
