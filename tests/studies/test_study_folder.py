"""A folder that another study has used."""

from pathlib import Path

import pytest

import chaoslab as cl

QUICK = {"starts": 1, "progress": False}


def files(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@pytest.fixture
def first(eur, tmp_path):
    cl.study("B4", eur, "swaptions", out=tmp_path, **QUICK)
    return files(tmp_path)


def test_the_old_results_move_aside_whole(eur, tmp_path, first, capsys):
    (tmp_path / "notes.txt").write_text("mine")
    cl.study("A1", eur, out=tmp_path, starts=1)
    assert files(tmp_path / "earlier" / "1") == first
    assert "table-swaptions.csv" not in files(tmp_path) and "notes.txt" in files(tmp_path)
    assert str(Path("earlier", "1")) in capsys.readouterr().err
    cl.study("A2", eur, out=tmp_path, **QUICK)
    found = [cl.read_study(tmp_path / place).models for place in ("earlier/1", "earlier/2", ".")]
    assert found == [("B4",), ("A1",), ("A2",)]


def test_the_same_study_again_leaves_no_copy_unless_a_table_was_edited(eur, tmp_path, first):
    cl.study("B4", eur, "swaptions", out=tmp_path, **QUICK).to_csv(tmp_path)
    assert files(tmp_path) == first and not (tmp_path / "earlier").exists()
    (tmp_path / "errors.csv").write_text("edited")
    cl.study("B4", eur, "swaptions", out=tmp_path, **QUICK)
    assert (tmp_path / "earlier" / "1" / "errors.csv").read_text() == "edited"


def test_an_interrupted_study_does_not_show_the_old_one(eur, tmp_path, first):
    def interrupt(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cl.study("A1", eur, out=tmp_path, progress=interrupt)
    with pytest.raises(cl.InputError, match="earlier"):
        cl.read_study(tmp_path)
    assert files(tmp_path / "earlier" / "1") == first


def test_a_refused_study_changes_nothing(eur, tmp_path, first):
    with pytest.raises(cl.InputError, match="No fit"):
        cl.study("B4", eur, out=tmp_path, floor=0.05, **QUICK)
    assert files(tmp_path) == first and not (tmp_path / "earlier").exists()


def test_a_table_held_open_changes_nothing(eur, tmp_path, first, monkeypatch):
    rename = Path.rename

    def as_on_windows(file, target):
        if file.name == "table-aic.csv":
            raise PermissionError(13, "The file is in use")
        return rename(file, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    with pytest.raises(cl.InputError, match="Close it"):
        cl.study("A1", eur, out=tmp_path, **QUICK)
    assert files(tmp_path) == first


def test_tables_written_by_hand_move_the_old_study_too(eur, tmp_path, first):
    cl.study("A1", eur, **QUICK).to_csv(tmp_path)
    assert files(tmp_path / "earlier" / "1") == first and "study.json" not in files(tmp_path)
