"""Evolutionary distances between the rows of an alignment."""
