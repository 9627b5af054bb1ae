"""The Python API of AlignDesk. Nothing here needs Qt or prints."""
