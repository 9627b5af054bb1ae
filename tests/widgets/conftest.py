import pytest

from aligndesk.widgets.tree.scene import TreeStyle


@pytest.fixture
def show(qtbot):
    def show(view, **style):
        qtbot.addWidget(view)
        if style:
            view.set_style(TreeStyle(**style))
        view.resize(320, 480)
        with qtbot.waitExposed(view):
            view.show()
        return view

    return show
