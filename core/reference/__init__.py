"""Aligning DNA to a reference sequence, and the mutations that this shows."""
