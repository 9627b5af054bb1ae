"""Substitution matrices, gap costs and the sum-of-pairs cost."""
