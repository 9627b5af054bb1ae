"""Phylogenetic trees: the methods that infer them, their supports and their layouts."""
