def test_columns_go_by_occupancy_and_by_conservation(cli, tmp_path):
    (path := tmp_path / "in.fasta").write_text(">one\nMKV-LW\n>two\nMRV-LW\n>three\nMKVAL-\n")
    assert cli("trim", path).out.split()[1::2] == ["MKVLW", "MRVLW", "MKVL-"]
    assert cli("trim", path, "--min-conservation", 1).out.split()[1] == "MVL"
