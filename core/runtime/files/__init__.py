"""Reading text however it was saved, and writing files safely."""
