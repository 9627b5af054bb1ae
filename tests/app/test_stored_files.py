"""Settings and recovery files as the first release wrote them. Never regenerate `home_version1`."""

import shutil
from pathlib import Path

from aligndesk.app.services.choices import remembered
from aligndesk.core.msa.registry import find_method


def test_the_first_releases_settings_and_recovery_files_open_whole(user, tmp_path, monkeypatch):
    user.quit()
    shutil.copytree(Path(__file__).parent / "home_version1", tmp_path / "home")
    monkeypatch.setenv("ALIGNDESK_HOME", str(tmp_path / "home"))
    workbench = user.start()
    user.wait_until(lambda: user.notices)
    workbench.window.notices.notices[0].buttons["Restore"].click()
    user.wait_until(workbench.has_document)

    assert user.rows == ["--MKVLAAGIW", "MKVLGIW----"]
    assert workbench.document.title == "draft"
    assert workbench.view.cursor == (0, 2)
    assert workbench.view.scheme.name == "zappo"
    assert "logo" in workbench.appearance.shown_tracks
    assert workbench.appearance.preferences.theme == "dark"
    options = remembered(workbench, find_method("dca"))
    assert (options.matrix, options.stop_size) == ("PAM250", 25)
