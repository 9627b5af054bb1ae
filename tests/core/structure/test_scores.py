import math
import re
import shutil
import subprocess

import numpy as np
import pytest

from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.mapping import PlacedChain, as_rows, placed_chains
from aligndesk.core.structure.scores import column_lddt, superpose
from aligndesk.core.structure.superposition import least_squares, transformed
from tests.helpers import run
from tests.structures import atom_lines, finger, fingers, moved, random_rotation


@pytest.mark.parametrize("flattening", [(1, 1, 1), (1, 1, 0), (1, 0.01, 0.01), (1, 1, -1)])
def test_least_squares_equals_the_solution_by_singular_values(flattening):
    rng = np.random.default_rng(1)
    for seed in range(20):
        fixed, weights = rng.normal(size=(12, 3)) * 9 * np.abs(flattening), rng.random(12)
        moving = fixed * np.sign(flattening) @ random_rotation(seed) + rng.normal(size=(12, 3))
        a, b = (points - np.average(points, 0, weights) for points in (moving, fixed))
        u, _, vt = np.linalg.svd(a.T @ (b * weights[:, None]))
        u[:, -1] *= np.linalg.det(u @ vt)  # never a mirror image
        ours = transformed(moving, least_squares(moving, fixed, weights))
        assert ours - np.average(fixed, 0, weights) == pytest.approx(a @ u @ vt, abs=1e-4)


def test_a_moved_copy_superposes_exactly():
    chains = placed_chains(as_rows([finger(), moved(finger(), 3)]))
    _, copy = superpose(chains, 0, Task(1))
    assert copy[:3] == pytest.approx((31, 0, 1), abs=1e-4)
    back = transformed(chains[1].chain.trace, copy.transform)
    assert back == pytest.approx(chains[0].chain.trace, abs=1e-4)
    assert column_lddt(chains, Task(1)) == pytest.approx(1)


def test_a_chain_that_misses_the_reference_is_laid_on_another():
    whole = np.arange(31, dtype=np.int32)
    parts = (np.where(whole < 15, whole, -1), np.where(whole >= 15, whole, -1), whole)
    chains = [PlacedChain(row, moved(finger(), row), part) for row, part in enumerate(parts)]
    apart = superpose(chains, 0, Task(1))[1]
    assert apart.aligned == 0
    assert math.isnan(apart.tm_score)
    back = transformed(chains[1].chain.trace, apart.transform)
    assert back == pytest.approx(chains[0].chain.trace, abs=1e-3)


def test_lddt_equals_its_definition():
    chains = placed_chains(run("auto", as_rows(fingers()[:4])).alignment)
    scores = [[] for _ in chains[0].residues]
    for own in chains:
        for other in (each for each in chains if each is not own):
            x, y, columns = own.chain.trace, other.chain.trace, own.columns()
            partner = other.residues[columns]
            for i in np.flatnonzero(partner >= 0):
                kept = [
                    partner[k] >= 0 and abs(d - math.dist(y[partner[i]], y[partner[k]])) < limit
                    for k in range(len(x))
                    if k != i and (d := math.dist(x[i], x[k])) < 15
                    for limit in (0.5, 1, 2, 4)
                ]
                scores[columns[i]].append(np.mean(kept))
    expected = [np.mean(each) if each else np.nan for each in scores]
    assert column_lddt(chains, Task(2)) == pytest.approx(expected, nan_ok=True)


@pytest.mark.skipif(not shutil.which("TMalign"), reason="TM-align is not installed")
@pytest.mark.parametrize("names", [("1zaa1", "1sp2"), ("2drp1", "1zfd"), ("1sp1", "2drp2")])
def test_tm_score_and_rmsd_equal_those_of_tm_align(names, tmp_path):
    aligned = run("auto", as_rows([finger(name) for name in names])).alignment
    for name in names:
        (tmp_path / name).write_text("\n".join(atom_lines(name)) + "\n")
    (tmp_path / "given").write_text("".join(f">row\n{row}\n" for row in aligned))
    command = ["TMalign", *names, "-I", "given"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    ours = superpose(placed_chains(aligned), 0, Task(1))[1]
    assert ours.tm_score == pytest.approx(float(re.search(r"\nTM-score= (\S+)", said)[1]), abs=0.01)
    assert ours.rmsd == pytest.approx(float(re.search(r"RMSD= *([\d.]+)", said)[1]), abs=0.01)
