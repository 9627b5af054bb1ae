"""Trees from distances: neighbour joining, BIONJ and hierarchical linkage."""
