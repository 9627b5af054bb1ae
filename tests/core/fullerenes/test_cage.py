from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

from aligndesk import fullerenes


@pytest.fixture(scope="module")
def cages():
    """Among them the narrow tube, which is first, and buckminsterfullerene, which is last."""
    catalogue = fullerenes(60).in_spiral_order()
    return [catalogue[index] for index in (*range(0, 1812, 150), -1)]


def test_buckminsterfullerene_is_a_sphere_of_the_known_radius(cages):
    assert np.linalg.norm(cages[-1].coordinates(), axis=1) == pytest.approx(3.55, abs=0.02)


def test_cages_have_carbon_bonds_no_clashes_and_no_dents(cages):
    for cage in cages:
        points = cage.coordinates()
        apart = np.sort(np.linalg.norm(points[:, None] - points, axis=2))
        assert apart[:, 1:4] == pytest.approx(1.43, abs=0.03)
        assert apart[:, 4].min() > 2.2
        for face in cage.faces:
            ring = points[face]
            outwards = np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0)
            assert outwards @ ring.mean(axis=0) > 0


def test_a_mirror_image_has_the_other_hand(cages):
    cage = next(cage for cage in cages if cage.symmetry == 1)
    hands = [
        np.linalg.det(points[1:4] - points[0]) / abs(np.linalg.det(points[1:4] - points[0]))
        for points in (each.coordinates()[::15] for each in (cage, replace(cage, mirrored=True)))
    ]
    assert hands[0] == -hands[1]


def test_the_faces_of_a_schlegel_diagram_tile_the_outer_one(cages):
    for cage in cages:
        points = cage.schlegel()
        x, y = points.T
        areas = np.array([x[f] @ np.roll(y[f], 1) - y[f] @ np.roll(x[f], 1) for f in cage.faces])
        assert abs(areas[:-1]).sum() == pytest.approx(abs(areas[-1]))
        assert abs(areas).min() > 0.001 * abs(areas[-1])
        assert len(list(ElementTree.fromstring(cage.svg()).iterfind(".//{*}polygon"))) == 31
