"""The cost model, the alignment methods and their engines."""
