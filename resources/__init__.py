"""Files that ship with AlignDesk."""

from pathlib import Path

FOLDER = Path(__file__).parent
