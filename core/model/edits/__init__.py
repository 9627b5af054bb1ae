"""Reversible edits of an alignment."""
