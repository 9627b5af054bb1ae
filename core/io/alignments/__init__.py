"""Reading and writing sequences and alignments, with one module for each format."""
