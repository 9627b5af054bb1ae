"""SVG that is pleasant to edit: named groups, and no markup that says nothing.

Qt writes a group with every attribute at each change of the painter's state, and has no way to
name one. So `layer` leaves marks in the drawing, and `tidied` turns them into groups.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from PySide6.QtCore import QPointF, QSizeF, Qt
from PySide6.QtGui import QPaintEngine, QPainter

from aligndesk.widgets.plots.lettering import ARIAL_LIKE

_OPEN, _CLOSE = "\ufdd0", "\ufdd1"  # Unicode reserves these for a program's own use
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
_NAMESPACES = {
    "xmlns": "http://www.w3.org/2000/svg",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
    "xmlns:inkscape": "http://www.inkscape.org/namespaces/inkscape",
}
_PREFIXES = {"{http://www.w3.org/1999/xlink}href": "xlink:href"}
_DEFAULTS = {
    "fill": "#000000",
    "fill-opacity": "1",
    "fill-rule": "nonzero",
    "stroke": "none",
    "stroke-opacity": "1",
    "stroke-linecap": "butt",
    "stroke-linejoin": "miter",
    "font-weight": "400",
    "font-style": "normal",
    "transform": "matrix(1,0,0,1,0,0)",
    "vector-effect": "none",
    "opacity": "1",
}


@contextmanager
def layer(painter: QPainter, name: str) -> Iterator[None]:
    """In SVG, what is drawn in this context becomes a group called `name`."""
    _leave_mark(painter, _OPEN + name)
    yield
    _leave_mark(painter, _CLOSE)


def _leave_mark(painter: QPainter, text: str) -> None:
    if painter.paintEngine().type() == QPaintEngine.Type.SVG:
        pen = painter.pen()
        painter.setPen(Qt.GlobalColor.black)
        painter.drawText(QPointF(), text)
        painter.setPen(pen)


def tidied(document: bytes, millimetres: QSizeF) -> bytes:
    """Qt's SVG with each shape in its layer, and with only the attributes that it needs."""
    document = _NOT_XML.sub("\ufffd".encode(), document)
    source = ElementTree.fromstring(re.sub(rb' xmlns="[^"]*"', b"", document, count=1))
    size = {"width": f"{millimetres.width():.2f}mm", "height": f"{millimetres.height():.2f}mm"}
    root = Element("svg", _NAMESPACES | size | {"viewBox": source.attrib["viewBox"]})
    root.set("xml:space", "preserve")
    root.extend(defs for defs in source.iter("defs") if len(defs))
    groups, used = [root], Counter[str]()
    for shape, attributes in _shapes(source, {}):
        text = shape.text or ""
        if text.startswith(_OPEN):
            used[key := re.sub(r"\W+", "-", text[1:], flags=re.ASCII).lower()] += 1
            number = f"-{used[key]}" * (used[key] > 1 or not key[:1].isalpha())
            names = {
                "id": f"{'g' * (not key[:1].isalpha())}{key}{number}",
                "inkscape:label": text[1:],
            }
            groups.append(ElementTree.SubElement(groups[-1], "g", names))
        elif text == _CLOSE:
            _finish(groups.pop(), groups[-1])
        else:
            shape.attrib, shape.tail = attributes, "\n"
            groups[-1].append(shape)
    return (
        b'<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode").encode()
    )


def _shapes(group: Element, inherited: dict[str, str]) -> Iterator[tuple[Element, dict[str, str]]]:
    """Each shape, with the attributes that it needs. Qt never nests transforms."""
    needed = cache(partial(_needed, inherited))
    for child in group:
        if child.tag == "g":
            yield from _shapes(child, inherited | child.attrib)
        elif child.tag == "text":  # which repeats its font, and has the pen's colour as its fill
            yield child, _needed(inherited | child.attrib, is_text=True)
        elif child.tag not in ("title", "desc", "defs", "clipPath"):
            own = {
                _PREFIXES.get(name, name): value
                for name, value in child.items()
                if _DEFAULTS.get(name) != value
            }
            yield child, needed() | own


def _needed(attributes: dict[str, str], is_text: bool = False) -> dict[str, str]:
    unused = (
        "{",
        *("font-",) * (not is_text),
        *("stroke-",) * (attributes.get("stroke") == "none"),
    )
    needed = {
        name: value
        for name, value in attributes.items()
        if _DEFAULTS.get(name) != value and not name.startswith(unused)
    }
    if needed.get("font-family") in ARIAL_LIKE:  # the file may be opened where this one is missing
        needed["font-family"] = f"{', '.join(ARIAL_LIKE)}, sans-serif"
    return needed


def _finish(group: Element, parent: Element) -> None:
    """Drop an empty group. What all its shapes share moves up, to be changed in one place."""
    if not len(group):
        parent.remove(group)
        return
    group.text = group.tail = "\n"
    for name, value in list(group[0].attrib.items()):
        inheritable = name.startswith(("fill", "stroke", "font"))
        if inheritable and all(shape.get(name) == value for shape in group):
            group.set(name, value)
            for shape in group:
                del shape.attrib[name]
