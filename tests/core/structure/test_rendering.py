import numpy as np
import pytest

from aligndesk.core.runtime.task import Task
from aligndesk.core.structure import meshes
from aligndesk.core.structure.rendering import NOTHING, Body, Camera, framing, render
from aligndesk.core.structure.superposition import IDENTITY
from tests.structures import finger, without

PALETTE = np.full((80, 4), (200, 100, 50, 0), np.uint8)
FRONT = Camera(np.eye(3), np.zeros(3), 10.0, 5.0)


def ball(x, y, z, part):
    mesh = meshes._balls(np.array([[x, y, z]], float), 2.0, np.array([part]), meshes.Detail(1, 64))
    return Body(mesh, IDENTITY, 0)


def test_a_ball_is_a_disc_in_its_place_and_hides_one_behind_it():
    for bodies in ([ball(2, 1, 0, 1), ball(2, 1, -3, 2)], [ball(2, 1, -3, 2), ball(2, 1, 0, 1)]):
        picture = render(bodies, PALETTE, FRONT, (120, 100), Task(1), samples=2)
        assert set(picture.parts().flat) == {NOTHING, 1}
        alpha = picture.pixels[..., 3] / 255
        assert alpha.sum() == pytest.approx(np.pi * 20**2, rel=0.01)
        assert np.argwhere(alpha > 0.5).mean(axis=0) == pytest.approx((39.5, 79.5), abs=0.2)
        assert picture.pixels[30, 72, 0] > picture.pixels[50, 88, 0]  # lit from the upper left


@pytest.mark.parametrize("detail", [meshes.FINE, meshes.COARSE])
def test_triangles_face_outward_and_lie_at_their_residues(detail):
    chain = without(finger(), 7, 10)
    for mesh in (meshes.cartoon(chain, detail), meshes.side_chains(chain, np.arange(28), detail)):
        a, b, c = mesh.vertices[mesh.triangles.T]
        outward = (np.cross(b - a, c - a) * mesh.normals[mesh.triangles].sum(axis=1)).sum(axis=1)
        assert outward[outward < 0].sum() > -0.01 * outward.sum()
    ribbon = meshes.cartoon(finger(), detail)
    assert set(ribbon.parts) == set(range(31))
    off = ribbon.vertices[ribbon.triangles[:, 0]] - finger().trace[ribbon.parts]
    assert np.linalg.norm(off, axis=1).max() < 3.5


@pytest.mark.parametrize("size", [(300, 120), (120, 300), (1, 1)])
def test_framing_shows_all_and_no_mirror_image(size):
    camera = framing(finger().trace, size[0] / size[1])
    assert np.linalg.det(camera.rotation) == pytest.approx(1)
    body = Body(meshes.cartoon(finger(), meshes.MEDIUM), IDENTITY, 0)
    covered = render([body], PALETTE, camera, size, Task(1)).parts() != NOTHING
    assert covered.sum() == covered[1:-1, 1:-1].sum() or size == (1, 1)
    assert covered.mean() > 0.03 or size == (1, 1)
