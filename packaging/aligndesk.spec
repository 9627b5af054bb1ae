"""PyInstaller's recipe for the one-folder application: `python3 packaging/dev.py bundle`.

It is written for Linux, macOS and Windows, and has been run on Linux only.
"""

import runpy
import shutil
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata
from PySide6.QtGui import QImageReader

HERE = Path(SPECPATH)
ICON = HERE.parent / "resources" / "icons" / "aligndesk.svg"
SOURCES = runpy.run_path(str(HERE / "dev.py"))["linked_sources"]()
PACKAGE = SOURCES / "aligndesk"


def files_in(folder, pattern):
    return [PACKAGE / folder / path.relative_to(HERE.parent / folder)
            for path in (HERE.parent / folder).rglob(pattern)]


# Methods, commands and plug-ins are discovered, so no import statement leads to them.
modules = [
    ".".join(path.relative_to(SOURCES).with_suffix("").parts).removesuffix(".__init__")
    for folder in ("app", "core", "resources", "widgets")
    for path in files_in(folder, "*.py")
]
resources = [
    (str(path), str(path.parent.relative_to(SOURCES)))
    for path in files_in("resources", "*/*")
    if path.is_file() and path.suffix != ".pyc"
]

analysis = Analysis(
    [str(PACKAGE / "app" / "__main__.py")],
    pathex=[str(SOURCES)],
    hiddenimports=modules + collect_submodules("scoring_matrices"),
    datas=[*resources, (str(PACKAGE / "__init__.pyi"), "aligndesk")] + copy_metadata("aligndesk"),
    excludes=["tkinter", "pytest", "hypothesis", "mypy", "IPython", "matplotlib", "scipy"],
    # The cache of compiled kernels is keyed on their source text, so that has to be there.
    module_collection_mode={"aligndesk.core": "pyz+py"},
)

icon = None
if sys.platform != "linux":
    icon = str(Path(workpath) / ("aligndesk.icns" if sys.platform == "darwin" else "aligndesk.ico"))
    QImageReader(str(ICON)).read().save(icon)

program = EXE(
    PYZ(analysis.pure), analysis.scripts, name="aligndesk", icon=icon, exclude_binaries=True,
    hide_console="hide-early" if sys.platform == "win32" else None,
)
folder = COLLECT(program, analysis.binaries, analysis.datas, name="aligndesk")

if sys.platform == "linux":
    for name in ("aligndesk.desktop", "aligndesk-mime.xml", "install-desktop-entry.sh"):
        shutil.copy(HERE / name, folder.name)
    shutil.copy(ICON, folder.name)
elif sys.platform == "darwin":
    extensions = ["aligndesk", "fasta", "fa", "aln", "msf", "phy", "nex", "sto", "meg", "nwk"]
    documents = {"CFBundleTypeRole": "Editor", "CFBundleTypeExtensions": extensions}
    BUNDLE(
        folder, name="AlignDesk.app", icon=icon,
        info_plist={"CFBundleDocumentTypes": [documents], "LSBackgroundOnly": False},
    )
