"""Progressive alignment: a guide tree, and profiles merged along it."""
