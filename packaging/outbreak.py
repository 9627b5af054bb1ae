"""Simulate resources/examples/outbreak.nex and outbreak.csv: a dated tree and its metadata."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from aligndesk import resources
from aligndesk.core.io.trees.nexus import to_nexus
from aligndesk.core.phylo.layout.ordering import ladderised
from aligndesk.core.phylo.rooting import depths, drawn_lengths
from aligndesk.core.phylo.tree import Tree, assemble

ISOLATES, LAST_DATE = 56, 2024.5
REGIONS, HOSTS = ("Coast", "Highlands", "North", "River delta"), ("Human", "Pig", "Poultry")
GENES = ("blaCTX-M", "qnrS", "mcr-1", "tetA")


def coalescent(random: np.random.Generator) -> Tree:
    """Isolates sampled over nine years from a growing population."""
    ages = [0.0, *np.sort(random.exponential(3, ISOLATES - 1) % 9).tolist()]
    parents, lineages = np.full(2 * ISOLATES - 1, -1), list[int]()
    age, sampled = 0.0, 0
    while len(ages) < len(parents):
        age += 0.002
        while sampled < ISOLATES and ages[sampled] <= age:
            lineages.append(sampled)
            sampled += 1
        pairs = len(lineages) * (len(lineages) - 1) / 2
        if random.random() < 0.002 * pairs / (60 * np.exp(-0.22 * age)):
            for _ in range(2):
                parents[lineages.pop(random.integers(len(lineages)))] = len(ages)
            lineages.append(len(ages))
            ages.append(age)
    heights = np.array(ages)
    lengths = np.where(parents < 0, np.nan, heights[parents] - heights).round(4)
    names = [f"EC{ISOLATES - n:02}/{int(LAST_DATE - ages[n])}" for n in range(ISOLATES)]
    return ladderised(assemble(parents, lengths, names + [""] * (ISOLATES - 1), rooted=True))


def evolved(tree: Tree, states: int, rate: float, random: np.random.Generator) -> list[int]:
    """Each leaf's state of a trait that changes at this rate a year."""
    found = [0]
    for parent, length in zip(tree.parents[1:], tree.lengths[1:], strict=True):
        changes = random.random() < 1 - np.exp(-rate * length)
        found.append((found[parent] + changes * int(random.integers(1, states))) % states)
    return [found[leaf] for leaf in tree.leaves]


def simulate(seed: int = 4) -> tuple[str, str]:
    random = np.random.default_rng(seed)
    tree = coalescent(random)
    depth = depths(tree, drawn_lengths(tree))
    height, inner = depth.max() - depth, tree.ends > np.arange(1, len(depth) + 1)
    spread = 0.15 + 0.06 * height * random.uniform(0.6, 1.4, len(depth))
    intervals = [
        f"{{{max(h - s, 0):.2f},{h + s:.2f}}}" for h, s in zip(height, spread, strict=True)
    ]
    posterior = np.where(inner, 1 - 0.7 * np.exp(-2.5 * tree.lengths), np.nan).round(2)
    annotations = {
        "height": tuple(f"{each:.3f}" for each in height),
        "height_95%_HPD": tuple(np.where(inner, intervals, "").tolist()),
    }
    tree = replace(tree, annotations=annotations, title="simulated")
    genes = {gene: evolved(tree, 2, 0.05, random) for gene in GENES}
    table = {
        "name": tree.names,
        "Date": [f"{LAST_DATE - each:.2f}" for each in height[tree.leaves]],
        "Region": [REGIONS[state] for state in evolved(tree, len(REGIONS), 0.09, random)],
        "Host": [HOSTS[state] for state in evolved(tree, len(HOSTS), 0.06, random)],
        **{gene: [("no", "yes")[state] for state in states] for gene, states in genes.items()},
        "Plasmids": [
            str(sum(row) + random.poisson(1.2)) for row in zip(*genes.values(), strict=True)
        ],
    }
    lines = [table, *zip(*table.values(), strict=True)]
    text = "".join(",".join(line) + "\n" for line in lines)
    return to_nexus([tree.with_supports({"posterior": posterior})]), text


if __name__ == "__main__":
    for extension, content in zip(("nex", "csv"), simulate(), strict=True):
        (resources.FOLDER / "examples" / f"outbreak.{extension}").write_text(content, "utf-8")
