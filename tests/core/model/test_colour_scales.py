import numpy as np
import pytest

from aligndesk.core.model.colour_scales import CATEGORY_COLOURS, ColourScales, natural_scale

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [
        [0.152286, 1.052583, -0.204868],
        [0.114503, 0.786281, 0.099216],
        [-0.003882, -0.048116, 1.051998],
    ],
    "deuteranopia": [
        [0.367322, 0.860646, -0.227968],
        [0.280085, 0.672501, 0.047413],
        [-0.011820, 0.042940, 0.968881],
    ],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


@pytest.mark.parametrize("vision", VISIONS)
def test_the_colours_of_categories_can_be_told_apart(vision):
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in CATEGORY_COLOURS]) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = (linear @ np.transpose(VISIONS[vision])).clip(0, 1) @ TO_XYZ.T / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    lab = np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])
    distances = np.linalg.norm(lab[:, None] - lab, axis=2)
    assert distances[np.triu_indices(len(lab), 1)].min() > 15


@pytest.mark.parametrize(
    ("texts", "kind"),
    [
        ("0 7 7", "presence"),
        ("Yes no", "presence"),
        ("0 2 3 4", "categories"),
        ("1.5 2 7", "ramp"),
        ("2016-01-31 2017-05-20", "ramp"),
        ("Peru Chile", "categories"),
    ],
)
def test_a_column_gets_the_scale_that_suits_it(texts, kind):
    assert natural_scale([*texts.split(), ""]) == kind


def test_the_rarest_of_too_many_categories_share_one_colour():
    texts = [f"c{n}" for n in range(25)] + [f"c{n}" for n in range(5, 25)] + [""]
    scale, shades = ColourScales().categories("x", texts)
    assert (scale.labels[0], scale.labels[-1]) == ("c5", "5 more")
    assert shades[[0, 4, 5, -1]].tolist() == [20, 20, 0, -1]
