"""Match probabilities from the partition function. `pairs` is the way in."""
