"""Alignment that respects typed repeats (Sammeth §3.3, and paper III), and finding them.

`copies` holds the repeats, `types` aligns those of each type, `matching` decides which copy goes
with which, and `separation` measures the result. `finder` proposes repeats where none are known.
"""
