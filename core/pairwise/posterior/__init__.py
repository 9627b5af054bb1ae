"""The aligner's pair model: posterior match probabilities from a partition function.

`pairs` computes them for sequences, and `matching` for profiles.
"""
