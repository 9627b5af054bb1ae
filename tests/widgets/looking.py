"""What a view or an exported figure shows."""

from xml.etree import ElementTree

import numpy as np

from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.style import TreeStyle
from aligndesk.widgets.plots.export import export_figure
from aligndesk.widgets.tree.scene import Scene


def scene_of(tree, **style):
    return Scene(Arrangement.of_inferred(tree, TreeStyle(**style)))


def inked(view):
    """The number of pixels that are not the colour of the corner."""
    image = view.viewport().grab().toImage()
    pixels = np.frombuffer(image.constBits(), np.uint32)
    return np.count_nonzero(pixels != pixels[0])


def texts_of(figure, folder):
    export_figure(figure, folder / "figure.svg")
    return [text.text for text in ElementTree.parse(folder / "figure.svg").iterfind(".//{*}text")]
