import gc

from PySide6.QtGui import QIcon

from aligndesk.widgets.common.icons import icon
from aligndesk.widgets.common.theme import current_theme


def colours(picture):
    image = picture.toImage()
    pixels = (image.pixelColor(x, y) for x in range(image.width()) for y in range(image.height()))
    return {pixel.name() for pixel in pixels if pixel.alpha() == 255}


def test_an_icon_is_its_own_glyph_in_the_themes_ink_and_fades_when_disabled(qapp):
    folder, copy = icon("folder"), QIcon(icon("folder"))
    copy.addPixmap(folder.pixmap(8))  # which makes Qt clone what draws it
    gc.collect()
    assert colours(folder.pixmap(32)) == colours(copy.pixmap(32)) == {current_theme().ink}
    (faded,) = colours(folder.pixmap(32, QIcon.Mode.Disabled))
    assert faded != current_theme().ink
    assert folder.pixmap(32).toImage() != icon("close").pixmap(32).toImage()
