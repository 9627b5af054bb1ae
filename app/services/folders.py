"""Where AlignDesk keeps its own files. `ALIGNDESK_HOME` puts them all in one folder."""

import os
from pathlib import Path

import platformdirs


def settings_folder() -> Path:
    chosen = os.environ.get("ALIGNDESK_HOME")
    return Path(chosen or platformdirs.user_config_dir("aligndesk", appauthor=False))


def state_folder() -> Path:
    """For the log and the recovery files."""
    chosen = os.environ.get("ALIGNDESK_HOME")
    return Path(chosen or platformdirs.user_state_dir("aligndesk", appauthor=False))
