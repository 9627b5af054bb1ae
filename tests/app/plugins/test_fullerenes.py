from aligndesk.widgets.fullerenes.gallery import FullereneGallery


def test_the_gallery_pages_through_the_isomers_and_exports_one(user, workbench, tmp_path):
    user.trigger("help.fullerenes")
    gallery = workbench.window.findChild(FullereneGallery)
    user.wait_for_jobs()
    gallery.forward.click()
    assert [gallery.diagrams.item(row).text() for row in (0, 11)] == ["13", "24"]
    gallery.diagrams.setCurrentRow(3)
    assert gallery.caption.text().startswith("Number 16 of 1,812 isomers")
    gallery.number.setValue(1812)
    assert (gallery.isomer.symmetry, gallery.forward.isEnabled()) == (120, False)
    user.answers.append((tmp_path / "ball.xyz", ""))
    gallery.export.click()
    assert (tmp_path / "ball.xyz").read_text().startswith("60\nC60, spiral 1 7 9 11")

    for atoms, sentence in ((22, "no such isomer"), (61, "their number is even")):
        gallery.atoms.setValue(atoms)
        user.wait_for_jobs()
        assert sentence in gallery.caption.text()
        assert (gallery.isomer, gallery.diagrams.count()) == (None, 0)
