"""Aligning coding DNA by codons, with frameshifts and stop codons allowed at a cost."""
