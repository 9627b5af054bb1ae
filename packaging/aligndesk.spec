"""PyInstaller's recipe for the one-folder application: `python3 packaging/dev.py bundle`."""

import os
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from xml.etree import ElementTree

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata
from PySide6.QtGui import QImageReader

from aligndesk.app.startup.compile_child import EVERY, compile_command
from aligndesk.core.runtime.jit import precompiled

sys.path.insert(0, SPECPATH)
import slimming
from dev import FOLDERS, ROOT, linked_sources

HERE, WORK = Path(SPECPATH), Path(workpath)
ICON = ROOT / "resources" / "icons" / "aligndesk.svg"
SOURCES = linked_sources()
PACKAGE = SOURCES / "aligndesk"


def own_files(folder, pattern):
    """Paths that begin with `aligndesk`."""
    found = (path for path in (ROOT / folder).rglob(pattern) if path.suffix != ".pyc")
    return ["aligndesk" / path.relative_to(ROOT) for path in found if path.is_file()]


def compiled_kernels():
    cache = WORK / "cache"
    shutil.rmtree(cache, ignore_errors=True)
    variables = os.environ | precompiled.environment() | {"ALIGNDESK_CACHE": str(cache)}
    subprocess.run(compile_command(EVERY), env=variables, check=True)
    precompiled.pack(cache / "kernels", cache / "packed")
    return cache / "packed"


def document_types():
    """What Finder may open with AlignDesk: the same files as a Linux desktop may."""
    return [
        {
            "CFBundleTypeName": kind.findtext("{*}comment"),
            "CFBundleTypeExtensions": [each.get("pattern")[2:] for each in kind.findall("{*}glob")],
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner" if "aligndesk" in kind.get("type") else "Default",
        }
        for kind in ElementTree.parse(HERE / "aligndesk-mime.xml").getroot()
    ]


# Methods, commands and plug-ins are discovered, so no import statement leads to them.
modules = [
    ".".join(path.with_suffix("").parts).removesuffix(".__init__")
    for folder in FOLDERS
    for path in own_files(folder, "*.py")
]
analysis = Analysis(
    [PACKAGE / "app" / "__main__.py"],
    pathex=[SOURCES],
    hiddenimports=modules + collect_submodules("scoring_matrices", lambda name: "tests" not in name),
    datas=[
        *((SOURCES / path, path.parent) for path in own_files("resources", "*/*")),
        (PACKAGE / "__init__.pyi", "aligndesk"),
        (compiled_kernels(), "aligndesk/core/runtime/jit/kernels"),
        *collect_data_files("Bio.Align.substitution_matrices"),
        *collect_data_files("qtawesome", includes=["fonts/materialdesignicons6*"]),
        *copy_metadata("aligndesk"),
    ],
    excludes=slimming.UNUSED_MODULES,
    runtime_hooks=[str(HERE / "without_opengl.py"), *os.environ.get("BUNDLE_HOOK", "").splitlines()],
    # The cache of compiled kernels is keyed on their source text, so that has to be there.
    module_collection_mode={"aligndesk.core": "pyz+py"},
)
slimming.drop_unused_files(analysis)

icon = None
if sys.platform != "linux":
    icon = str(WORK / ("aligndesk.icns" if sys.platform == "darwin" else "aligndesk.ico"))
    if not QImageReader(str(ICON)).read().save(icon):
        sys.exit(f"Qt could not write {icon}.")

archive = PYZ(analysis.pure)
settings = {
    "exclude_binaries": True,
    "icon": icon,
    # On Windows the same program serves a terminal, and hides the console of a double click.
    "console": sys.platform != "darwin",
    "hide_console": "hide-early" if sys.platform == "win32" else None,
}
program = EXE(archive, analysis.scripts, name="aligndesk", **settings)
folder = COLLECT(program, analysis.binaries, analysis.datas, name="aligndesk")

# The same modules under another main script, for `dev.py trial`. It is not shipped.
trial_script = ("trial_window", str(HERE / "trial_window.py"), "PYSOURCE")
EXE(archive, [*analysis.scripts[:-1], trial_script], name="trial_window", **settings)

if sys.platform == "linux":
    slimming.shrink_libraries(Path(folder.name))
    for name in ("aligndesk.desktop", "aligndesk-mime.xml", "install-desktop-entry.sh"):
        shutil.copy(HERE / name, folder.name)
    shutil.copy(ICON, folder.name)
elif sys.platform == "darwin":
    BUNDLE(
        folder,
        name="AlignDesk.app",
        icon=icon,
        bundle_identifier="org.aligndesk.AlignDesk",
        version=version("aligndesk"),
        info_plist={"CFBundleDocumentTypes": document_types(), "NSPrincipalClass": "NSApplication"},
    )
