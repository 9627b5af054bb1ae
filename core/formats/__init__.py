"""Reading and writing sequences, alignments and projects."""
