"""The method records. Each module here lists its own in `METHODS` and is found by itself."""
