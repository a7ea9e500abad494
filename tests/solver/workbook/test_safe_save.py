import errno
import gc
import os
import pickle
import time
from pathlib import Path

import openpyxl
import pytest

from solver.workbook.safe_save import (
    SaveError,
    check_target,
    clean_name,
    exists,
    same_file,
    save_bytes,
    text_cell,
)
from solver.workbook.write_input import write_template


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(time, "sleep", taken.append)
    return taken


@pytest.fixture
def old(tmp_path):
    folder = tmp_path / "Планы на март"
    folder.mkdir()
    (folder / "план.xlsx").write_bytes(b"old")
    return folder / "план.xlsx"


def assert_untouched(path):
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], b"old")


def failing(code, winerror=None):
    def fail(*_, **__):
        error = OSError(code, os.strerror(code))
        error.winerror = winerror
        raise error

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
@pytest.mark.filterwarnings("ignore:Exception ignored.*(WriteOnlyWorksheet|WorksheetWriter)")
def test_a_failure_leaves_the_old_file_and_allows_another_try(old, monkeypatch, owner, step, code, words):
    with monkeypatch.context() as patch, pytest.raises(SaveError, match=words):
        patch.setattr(owner, step, failing(code))
        write_template(old, "en")
    gc.collect()  # openpyxl warns as it drops half-written sheets, and should not in another test
    assert_untouched(old)
    write_template(old, "en")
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
    workbook.save(old)
    cells = openpyxl.load_workbook(old).active[1]
    assert [cell.value for cell in cells] == [*texts[:3], "a" + "\ufffd" * 3]
    assert {cell.data_type for cell in cells} == {"s"}


@pytest.mark.parametrize(
    ("code", "winerror", "words"),
    [(errno.EACCES, 5, "folder"), *((errno.EINVAL, each, "can't be reached") for each in (64, 1231, 1326))],
)
def test_a_share_that_has_dropped(old, tmp_path, monkeypatch, code, winerror, words):
    stat, fail = Path.stat, failing(code, winerror)
    monkeypatch.setattr(
        Path, "stat", lambda path, **how: (fail if old.parent in path.parents else stat)(path, **how)
    )
    assert not exists(old)
    with pytest.raises(SaveError, match=words):
        check_target(old)
    save_bytes(b"new", tmp_path / "elsewhere.xlsx", protect=[old])
    assert exists(tmp_path / "elsewhere.xlsx")


@pytest.mark.parametrize(
    "stem", ["plan 10:30", "why?", '"a"', "<a>", "a|b", "*", "a\tb", "CON", "nul.plan", "Com1 "]
)
def test_a_name_that_windows_refuses_is_refused_beforehand_and_can_be_cleaned(tmp_path, stem):
    with pytest.raises(SaveError, match="does not allow the name"):
        check_target(tmp_path / f"{stem}.xlsx")
    save_bytes(b"new", tmp_path / f"{clean_name(stem)}.xlsx")
    assert len(list(tmp_path.iterdir())) == 1


def test_ordinary_names_stay_as_they_are():
    stems = ["Contracts", "COM10", "план 10.30 (2)", "nullify"]
    assert list(map(clean_name, stems)) == stems


def test_a_scanner_that_holds_the_new_file_is_waited_for(old, monkeypatch, pauses):
    replace, held = Path.replace, failing(errno.EACCES, 32)
    monkeypatch.setattr(Path, "replace", lambda *paths: (held if sum(pauses) < 1 else replace)(*paths))
    save_bytes(b"new", old)
    assert (list(old.parent.iterdir()), old.read_bytes()) == ([old], b"new")


def test_a_share_that_numbers_no_file_still_tells_them_apart(old, monkeypatch):
    source, stat = old.with_name("input.xlsx"), Path.stat
    source.write_bytes(b"input")

    def unnumbered(path, **how):
        mode, _, *rest = stat(path, **how)
        return os.stat_result((mode, 0, *rest))

    monkeypatch.setattr(Path, "stat", unnumbered)
    save_bytes(b"new", old, protect=[source])
    assert old.read_bytes() == b"new"
    assert same_file(source, old.parent / ".." / old.parent.name / source.name)


def test_controlled_folder_access_is_not_called_a_missing_folder(old, monkeypatch):
    monkeypatch.setattr(Path, "touch", failing(errno.ENOENT, 2))
    with pytest.raises(SaveError, match="Controlled folder access"):
        check_target(old)
