"""Project files: a zip of a versioned JSON manifest and plain-text members."""
