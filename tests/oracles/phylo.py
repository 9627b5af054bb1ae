"""Distances and joining as the textbooks write them, and trees as sets of names."""

import math
from collections import Counter
from itertools import combinations

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.tree import assemble

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"


def distance(model, first, second, rows, letters):
    """Between two of `rows`, counting only the columns where both have one of `letters`."""
    pairs = [a + b for a, b in zip(first, second, strict=True) if a in letters and b in letters]
    p = sum(a != b for a, b in pairs) / len(pairs)
    p1 = sum(pair in ("AG", "GA") for pair in pairs) / len(pairs)
    p2 = sum(pair in ("CT", "TC") for pair in pairs) / len(pairs)
    q = p - p1 - p2
    counts = Counter("".join(rows))
    a, c, g, t = (counts[base] / sum(counts[b] for b in "ACGT") for base in "ACGT")
    r, y, b = a + g, c + t, 1 - a * a - c * c - g * g - t * t
    return {
        "p": lambda: p,
        "poisson": lambda: -math.log(1 - p),
        "kimura": lambda: -math.log(1 - p - p * p / 5),
        "jc": lambda: -3 / 4 * math.log(1 - 4 * p / 3),
        "f81": lambda: -b * math.log(1 - p / b),
        "k2p": lambda: -math.log((1 - 2 * (p1 + p2) - q) * math.sqrt(1 - 2 * q)) / 2,
        "tn93": lambda: (
            -2 * a * g / r * math.log(1 - r * p1 / (2 * a * g) - q / (2 * r))
            - 2 * c * t / y * math.log(1 - y * p2 / (2 * c * t) - q / (2 * y))
            - 2 * (r * y - a * g * y / r - c * t * r / y) * math.log(1 - q / (2 * r * y))
        ),
    }[model]()


def neighbour_joining(square, names, *, bionj=False, until=2):
    """The length of each branch, by the names below it, trying every pair at every step."""
    clusters = [frozenset([name]) for name in names]
    d = {(a, b): square[i][j] for i, a in enumerate(clusters) for j, b in enumerate(clusters)}
    v, lengths = dict(d), {}
    while (n := len(clusters)) > until:
        total = {a: sum(d[a, b] for b in clusters) for a in clusters}
        pairs = combinations(clusters, 2)
        a, b = min(pairs, key=lambda ab: (n - 2) * d[ab] - total[ab[0]] - total[ab[1]])
        lengths[a] = d[a, b] / 2 + (total[a] - total[b]) / (2 * (n - 2))
        lengths[b] = d[a, b] - lengths[a]
        clusters = [k for k in clusters if k not in (a, b)]
        w, u = 0.5, a | b
        if bionj:
            w += sum(v[b, k] - v[a, k] for k in clusters) / (2 * (n - 2) * v[a, b])
            w = min(1, max(0, w))
        for k in clusters:
            d[u, k] = d[k, u] = w * (d[a, k] - lengths[a]) + (1 - w) * (d[b, k] - lengths[b])
            v[u, k] = v[k, u] = w * v[a, k] + (1 - w) * v[b, k] - w * (1 - w) * v[a, b]
        d[u, u] = 0
        clusters.append(u)
    if until == 2:
        lengths[clusters[0]] = d[tuple(clusters)]
    return {side(below, names): max(length, 0) for below, length in lengths.items()}


def linkage(square, names, method):
    """The height of each clade, from the definitions on the leaves' own distances."""
    clusters = [{leaf: 1.0} for leaf in range(len(names))]  # each leaf's weight under WPGMA

    def between(pair):
        a, b = pair
        block = square[np.ix_(list(a), list(b))]
        if method == "wpgma":
            return np.array(list(a.values())) @ block @ np.array(list(b.values()))
        return {"upgma": np.mean, "single": np.min, "complete": np.max}[method](block)

    heights = {}
    while len(clusters) > 1:
        a, b = min(combinations(clusters, 2), key=between)
        heights[frozenset(names[leaf] for leaf in a | b)] = between((a, b)) / 2
        clusters = [k for k in clusters if k not in (a, b)]
        clusters.append({leaf: weight / 2 for leaf, weight in (a | b).items()})
    return heights


def clades(tree):
    """The names below each node, found from the parents alone."""
    below = [set() for _ in tree.parents]
    for node in reversed(range(len(below))):
        below[node] = below[node] or {tree.labels[node]}
        if node:
            below[tree.parents[node]] |= below[node]
    return [frozenset(names) for names in below]


def side(below, names):
    """A split, as the side of it without the least name."""
    return frozenset(names) - below if min(names) in below else frozenset(below)


def split_lengths(tree):
    lengths = Counter()
    for below, length in zip(clades(tree)[1:], tree.lengths[1:], strict=True):
        lengths[side(below, tree.names)] += length
    return dict(lengths)


def split_supports(tree):
    pairs = zip(clades(tree), tree.supports, strict=True)
    return {side(below, tree.names): value for below, value in pairs if not np.isnan(value)}


def path_lengths(tree, names):
    """The additive distances of a tree."""
    square = np.zeros((len(names), len(names)))
    for below, length in split_lengths(tree).items():
        inside = np.array([name in below for name in names])
        square += length * (inside[:, None] != inside)
    return square


def random_tree(leaves, seed):
    random = np.random.default_rng(seed)
    parents, free = np.full(2 * leaves - 1, -1), list(range(leaves))
    for node in range(leaves, len(parents)):
        for _ in range(2):
            parents[free.pop(random.integers(len(free)))] = node
        free.append(node)
    lengths = np.append(random.uniform(0.01, 1, len(parents) - 1), np.nan)
    labels = [f"t{leaf}" for leaf in range(leaves)] + [""] * (leaves - 1)
    return assemble(parents, lengths, labels, rooted=True)


def ladder(leaves):
    """Newick text as deep as it has leaves."""
    return "(" * (leaves - 1) + "t0:1" + "".join(f",t{n}:1):1" for n in range(1, leaves)) + ";"


def family(rows, columns, seed=0, letters="ACGT", rate=0.04, gaps=0.03):
    """An alignment evolved along `random_tree(rows, seed)`, with gaps strewn over it."""
    random, tree = np.random.default_rng(seed), random_tree(rows, seed)
    symbols = np.frombuffer(letters.encode(), np.uint8)
    matrix = np.empty((len(tree.parents), columns), np.uint8)
    matrix[0] = random.choice(symbols, columns)
    for node in range(1, len(matrix)):
        matrix[node] = matrix[tree.parents[node]]
        hit = random.random(columns) < rate * tree.lengths[node]
        matrix[node, hit] = random.choice(symbols, hit.sum())
    order = random.permutation(rows)
    matrix = matrix[tree.leaves[order]]
    matrix[random.random(matrix.shape) < gaps] = ord("-")
    alphabet = Alphabet.PROTEIN if len(set(letters)) > 4 else Alphabet.DNA
    return Alignment(np.array(tree.names)[order].tolist(), matrix, alphabet=alphabet)
