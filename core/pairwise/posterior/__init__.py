"""Match probabilities from the partition function.

`pairs` gives those of sequences, and `comparison` those of profiles.
"""
