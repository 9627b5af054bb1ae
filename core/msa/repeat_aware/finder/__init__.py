"""Finding repeats in sequences that have none marked."""
