"""The table of metadata beside an alignment."""
