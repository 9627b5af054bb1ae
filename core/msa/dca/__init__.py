"""Divide-and-conquer alignment (Stoye 1997), and the exact search that aligns its pieces.

`engine` runs the stages: `cuts` divides the family, `draft` aligns it through the cuts, `windows`
replaces stretches of that alignment by optimal ones from `exact`, and `refine` lowers the cost of
what was too hard for that. No stage after the draft can raise the cost.

An alignment is here an array of codes with one line for each *column*, none of them all gaps. A
place in it is given by its *level*, the number of residues to its left, which stays meaningful
while columns come and go.

Residues are paired in three places only: `pair_recurrence`, which feeds the cuts and guides the
exact search; `lattice`, when it prices a move; and `merge`, within a `Corridor`. All three,
and the choice of cuts, keep to the `limits` that anchors, fragments and repeats set.
"""
