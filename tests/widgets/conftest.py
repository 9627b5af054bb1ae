import pytest


@pytest.fixture
def show(qtbot):
    def show(view):
        qtbot.addWidget(view)
        view.resize(320, 480)
        with qtbot.waitExposed(view):
            view.show()
        return view

    return show
