"""Runs as the bundle starts, and puts empty modules in the place of Qt's OpenGL bindings.

pyqtgraph imports them, and derives a class from one, even when it draws without OpenGL.
"""

import sys
from types import ModuleType

for _name in ("PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets"):
    sys.modules[_name] = ModuleType(_name)
vars(sys.modules["PySide6.QtOpenGLWidgets"])["QOpenGLWidget"] = object
