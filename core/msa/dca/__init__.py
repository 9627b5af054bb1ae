"""Divide-and-conquer alignment (DCA; Stoye 1997), and the exact search that aligns its pieces.

`engine` runs the stages. `cuts` divides the family into pieces, and `draft` makes a progressive
alignment through the cuts. `windows` replaces stretches of it by optimal ones from `exact`, and
`refine` lowers the cost of stretches that were too hard for the exact search. No stage after the
draft can raise the cost.

In this package an alignment is an array of codes with one line for each column, and no column holds
only gaps. A place between columns is given by its *level*, the number of residues to its left,
which does not change when columns are added or removed elsewhere.

Residues are paired in three places: `pairwise.gotoh`, `lattice` and `merge`. These three and the
choice of cuts all obey the `constraints` that anchors, fragments and repeats set.
"""
