"""Alignment from gap-free fragments, after DIALIGN (Sammeth §2.4, and paper II).

`weights` says what a fragment is worth, `chains` finds each pair's heaviest chain, `overlaps` adds
the support of third sequences, `assembly` accepts greedily what the frontiers allow, and `layout`
turns the ties into columns. `anchored` leaves that to divide and conquer, and ties only `cores`.
"""
