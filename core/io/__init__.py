"""Reading and writing files: alignments, trees, annotations, tables and projects."""
