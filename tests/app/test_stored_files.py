"""Settings, recovery files and a project as releases wrote them. Never regenerate these files."""

import shutil
from pathlib import Path

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.choices import remembered
from aligndesk.app.services.workspace import Workspace
from aligndesk.core.msa.registry import find_method

SAMPLES = Path(__file__).parents[1] / "core" / "io" / "samples"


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


def test_a_version_2_project_of_the_tutorials_three_jobs_opens_whole(user, workbench, tmp_path):
    path = shutil.copy(SAMPLES / "version2_jobs.aligndesk", tmp_path)
    user.trigger("file.open", [Path(path)])
    user.wait_for_jobs()
    workspace, trees = workbench.service(Workspace), workbench.service(TreeController)
    kept, globins, reads, fingers = workspace.projects[0].entries

    for entry in (kept, globins):
        workspace.show(entry)
        if entry is globins:
            trees.reveal_live()
        user.wait_for_jobs()
        shown = trees.shown
        assert (shown.style.shape, shown.tree.rooted, shown.stale) == ("circular", True, False)
        assert list(shown.tree.named_supports) == ["SH-aLRT", "UFBoot"]
        assert (len(shown.tree.names), "Group" in trees.view.scene.columns) == (45, True)
    assert trees.live.result.report["model"] == "LG"

    workspace.show(reads)
    assert [read.trace.signal.shape[0] for read in workbench.document.alignment.attachments] == [
        4
    ] * 6
    workspace.show(fingers)
    assert len(workbench.document.alignment.attachments) == 8
    assert workbench.document.method == "structure"
    assert not workspace.projects[0].modified
    assert not [notice for notice in user.notices if "damaged" in notice or "cannot" in notice]
