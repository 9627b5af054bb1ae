"""The likelihood of a small tree, by summing over every assignment of states to its inner nodes."""

import itertools
import math

import numpy as np


def transitions(exchanges, frequencies, length):
    """e^(Qt) by its Taylor series and repeated squaring, with no eigenvectors."""
    rates = exchanges * frequencies
    rates -= np.diag(rates.sum(axis=1))
    step = rates * length / -(frequencies @ rates.diagonal()) / 2**16
    matrix = sum(np.linalg.matrix_power(step, n) / math.factorial(n) for n in range(8))
    return np.linalg.matrix_power(matrix, 2**16)


def enumerated(tree, alignment, exchanges, frequencies, categories):
    """`categories` are pairs of a probability and a rate; a rate of 0 is an invariant site."""
    alphabet, size = alignment.alphabet, len(frequencies)
    rows = dict(zip(alignment.names, alignment, strict=True))
    inner = sorted(set(tree.parents[1:].tolist()))
    sites = np.zeros(alignment.width)
    for share, rate in categories:
        steps = [transitions(exchanges, frequencies, t * rate) for t in np.nan_to_num(tree.lengths)]
        at_leaves = {}
        for leaf in tree.leaves.tolist():
            meanings = [alphabet.meanings.get(c, alphabet.symbols) for c in rows[tree.labels[leaf]]]
            possible = [[state in each for each in meanings] for state in alphabet.symbols[:size]]
            at_leaves[leaf] = steps[leaf] @ np.array(possible)
        for states in itertools.product(range(size), repeat=len(inner)):
            state = dict(zip(inner, states, strict=True))
            product = share * frequencies[state[0]]
            for node in inner[1:]:
                product *= steps[node][state[tree.parents[node]], state[node]]
            sites += product * np.prod([v[state[tree.parents[n]]] for n, v in at_leaves.items()], 0)
    return float(np.log(sites).sum())
