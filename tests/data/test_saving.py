from krigeage_lib._data.export.saving import new_file


def test_a_draft_lies_in_an_ordinary_folder_so_that_it_inherits_ordinary_permissions(tmp_path):
    (tmp_path / "plain").mkdir()
    (tmp_path / "plain.txt").touch()
    with new_file(tmp_path / "made.txt", overwrite=False) as draft:
        draft.touch()
        assert draft.parent.stat().st_mode == (tmp_path / "plain").stat().st_mode
    assert (tmp_path / "made.txt").stat().st_mode == (tmp_path / "plain.txt").stat().st_mode
    assert sorted(path.name for path in tmp_path.iterdir()) == ["made.txt", "plain", "plain.txt"]
