import errno
import os
import pickle
from pathlib import Path

import openpyxl
import pytest

from solver.workbook.safe_save import SaveError, check_target, save_bytes, save_workbook, text_cell


@pytest.fixture
def old(tmp_path):
    folder = tmp_path / "Планы на март"
    folder.mkdir()
    (folder / "план.xlsx").write_bytes(b"old")
    return folder / "план.xlsx"


def assert_untouched(path):
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], b"old")


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


def test_the_new_file_takes_the_old_ones_place(old):
    check_target(old)
    assert_untouched(old)
    save_bytes(b"new", old, protect=[None, old.with_name("input.xlsx")])
    assert (list(old.parent.iterdir()), old.read_bytes()) == ([old], b"new")


@pytest.mark.parametrize(
    ("owner", "step", "code", "words"),
    [
        (os, "fsync", errno.ENOSPC, "disk is full"),
        (Path, "replace", errno.EACCES, "open in Excel"),
        (Path, "open", errno.EACCES, "open in Excel"),
        (Path, "open", errno.EROFS, "folder .* is read-only"),
        (os, "fsync", errno.EIO, "could not be saved"),
        (openpyxl.Workbook, "save", errno.ENOSPC, "disk is full"),
    ],
)
def test_a_failure_leaves_the_old_file_and_allows_another_try(old, monkeypatch, owner, step, code, words):
    workbook = openpyxl.Workbook()
    with monkeypatch.context() as patch, pytest.raises(SaveError, match=words):
        patch.setattr(owner, step, failing(code))
        save_workbook(workbook, old)
    assert_untouched(old)
    save_workbook(workbook, old)
    assert old.read_bytes().startswith(b"PK")


@pytest.mark.skipif(os.name != "nt", reason="only Windows locks an open file")
def test_a_file_that_is_held_open(old):
    with old.open("rb"), pytest.raises(SaveError, match="open in Excel"):
        save_bytes(b"new", old)
    assert_untouched(old)


def test_targets_that_cannot_be_written(old):
    old.chmod(0o444)
    for target, words in [
        (old, "read-only"),
        (old.parent, "is a folder"),
        (old.parent / "no" / "x", "no folder"),
    ]:
        with pytest.raises(SaveError, match=words):
            check_target(target)
    assert_untouched(old)


def test_the_input_is_protected_under_another_spelling(old, monkeypatch):
    monkeypatch.chdir(old.parent)
    with pytest.raises(SaveError, match="input workbook") as raised:
        save_bytes(b"new", f"../{old.parent.name}/./{old.name}", protect=[old])
    assert_untouched(old)
    assert pickle.loads(pickle.dumps(raised.value)).message == raised.value.message


@pytest.mark.skipif(os.name == "nt", reason="links need privileges on Windows")
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_the_input_is_protected_behind_a_link(old, tmp_path, link):
    link(old, tmp_path / "link.xlsx")
    with pytest.raises(SaveError, match="input workbook"):
        save_bytes(b"new", tmp_path / "link.xlsx", protect=[old])
    assert_untouched(old)


def test_text_stays_text(old):
    workbook = openpyxl.Workbook()
    texts = ["=1+1", "#N/A", "<b>Фанера</b>", "a\x01\uffff\ud800"]
    workbook.active.append([text_cell(workbook.active, text) for text in texts])
    save_workbook(workbook, old)
    cells = openpyxl.load_workbook(old).active[1]
    assert [cell.value for cell in cells] == [*texts[:3], "a" + "\ufffd" * 3]
    assert {cell.data_type for cell in cells} == {"s"}
