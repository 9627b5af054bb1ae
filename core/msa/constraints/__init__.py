"""Anchors: residues that must share a column in any alignment."""
