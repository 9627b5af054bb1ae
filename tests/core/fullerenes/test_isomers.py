import io
from functools import cache
from itertools import islice

import numpy as np
import pytest

from aligndesk import AlignDeskError, Task, fullerenes
from aligndesk.core.fullerenes import gluing
from aligndesk.core.fullerenes.isomers import Fullerenes
from aligndesk.core.runtime.errors import Cancelled
from tests.oracles.fullerenes import codes, mirrored, read_planar_code, spiral_fullerenes

SMALL = range(20, 38, 2)


@cache
def expected(atoms):
    """Each isomer's least spiral, symmetry order, and the codes of its one or two hands."""
    found, seen = [], set()
    for graph, spiral in spiral_fullerenes(atoms):
        if next(codes(graph)) not in seen:
            plain, mirror = list(codes(graph)), list(codes(mirrored(graph)))
            seen.update(plain + mirror)
            found.append((spiral, (plain + mirror).count(plain[0]), {min(plain), min(mirror)}))
    return found


def planar_code(isomers):
    file = io.BytesIO()
    isomers.write_planar_code(file)
    return file.getvalue()


@pytest.mark.parametrize("atoms", SMALL)
def test_the_graphs_are_those_of_the_spiral_method(atoms):
    both = read_planar_code(planar_code(fullerenes(atoms, mirrors=True)))
    assert sorted(min(codes(graph)) for graph in both) == sorted(
        code for _, _, hands in expected(atoms) for code in hands
    )
    one = read_planar_code(planar_code(fullerenes(atoms)))
    assert sorted(min(*codes(graph), *codes(mirrored(graph))) for graph in one) == sorted(
        min(hands) for _, _, hands in expected(atoms)
    )


@pytest.mark.parametrize("atoms", SMALL)
def test_spirals_symmetries_and_chirality_are_those_of_the_spiral_method(atoms):
    ours = [(f.spiral, f.symmetry, f.chiral) for f in fullerenes(atoms).in_spiral_order()]
    assert ours == [(spiral, order, len(hands) == 2) for spiral, order, hands in expected(atoms)]


@pytest.mark.parametrize(
    ("atoms", "ipr", "count"),
    [(22, False, 0), (50, False, 271), (70, False, 8149), (58, True, 0), (100, True, 450)],
)
def test_the_counts_are_the_papers(atoms, ipr, count):
    assert fullerenes(atoms, ipr=ipr).count == count


def test_pruning_leaves_exactly_the_isomers_with_isolated_pentagons():
    def isolated(isomer):
        return len({atom for face in isomer.faces if len(face) == 5 for atom in face}) == 60

    # Isolated pentagons never follow each other in a spiral, which saves winding up most isomers.
    apart = (f for f in fullerenes(78) if min(np.diff(f.spiral)) > 1)
    assert set(fullerenes(78, ipr=True)) == set(filter(isolated, apart))


def test_threads_do_not_change_the_list():
    one, three = (planar_code(fullerenes(70, threads=threads)) for threads in (1, 3))
    assert one == three
    patches = gluing.convex_patches(37, False, Task(1))
    assert gluing._useful_paths(70, patches, Task(1))[1][-1] > 2 * gluing._BATCH


def test_isomers_stream_with_progress_and_stop_when_cancelled():
    fractions = []
    task = Task(1, on_progress=lambda fraction, _: fractions.append(fraction))
    stream = iter(Fullerenes(110, False, False, task))
    assert len(list(islice(stream, 5))) == 5
    assert fractions == sorted(fractions)
    assert 0 < fractions[-1] < 0.5
    task.cancel()
    with pytest.raises(Cancelled):
        list(stream)


@pytest.mark.parametrize(
    ("atoms", "message"),
    [(61, "even"), (18, "smallest"), (-4, "smallest"), (400, "too many"), (60.5, "whole number")],
)
def test_impossible_sizes_are_refused(atoms, message):
    with pytest.raises(AlignDeskError, match=message):
        fullerenes(atoms)
