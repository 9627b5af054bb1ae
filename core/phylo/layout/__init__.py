"""The order and the positions in which the nodes of a tree are drawn."""
