"""Protein structures: chains, their mapping to rows, superposition and structural scores."""
