"""Chromatograms under the rows of the editor."""
