import numpy as np
from PySide6.QtCore import QPointF

from aligndesk.widgets.plots.heat_map import HeatMap, HeatMapView
from tests.widgets.looking import inked, texts_of


def test_a_heat_map_tells_its_values(show, tmp_path):
    heat_map = HeatMap(["a", "b"], np.array([[0, 0.125], [0.125, 0]]))
    assert texts_of(heat_map, tmp_path).count("0.125") == 3  # two cells and the legend
    view = show(HeatMapView(heat_map))
    assert view.describe(QPointF(50, 110)) == "b\na\nDistance 0.125"
    assert view.describe(QPointF(5, 5)) == ""
    assert inked(view) > 10_000
