"""Structures beside the alignment: the 3D panel and the tracks."""
