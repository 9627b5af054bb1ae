"""Inferring a tree by any method: the methods on offer, the files they read, and running them."""
