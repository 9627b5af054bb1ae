"""The ensemble of all alignments of two sequences (Mückstein 2001, §2.6–3.5)."""
