"""Simulated families of sequences, whose true alignment and tree are known."""
