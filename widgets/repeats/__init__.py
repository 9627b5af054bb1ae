"""Views of tandem repeats: coloured blocks, distances, and the history of a pair."""
