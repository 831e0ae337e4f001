import errno
import json
import os
from pathlib import Path

import pytest

from railcst import InputError
from railcst.storage.files import replace_file, sync_folder
from railcst.storage.output_folder import INVENTORY, publish

FOLDER = Path("out")


def visible():
    return {
        p.relative_to(FOLDER).as_posix(): p.read_bytes()
        for p in FOLDER.rglob("[!.]*")
        if p.is_file()
    }


def test_stale_files_go_and_the_users_own_stay():
    publish(FOLDER, {"a": b"1", "notices/b": b"1", "requests/c": b"1"})
    (FOLDER / "notices/mine.pdf").write_bytes(b"mine")
    publish(FOLDER, {"a": b"2"})
    assert visible() == {"a": b"2", "notices/mine.pdf": b"mine"}
    assert not (FOLDER / "requests").exists()


def test_an_edited_file_is_kept_under_another_name():
    publish(FOLDER, {"book.xlsx": b"1"})
    (FOLDER / "book.xlsx").write_bytes(b"edited")
    assert publish(FOLDER, {"book.xlsx": b"2"}) == [FOLDER / "book.edited-1.xlsx"]
    assert visible() == {"book.xlsx": b"2", "book.edited-1.xlsx": b"edited"}


def test_a_file_of_the_users_is_never_replaced():
    FOLDER.mkdir()
    (FOLDER / "index.html").write_bytes(b"mine")
    with pytest.raises(InputError, match="did not write this"):
        publish(FOLDER, {"index.html": b"1", "b": b"1"})
    assert visible() == {"index.html": b"mine"}


def test_an_inventory_cannot_reach_outside_its_folder():
    publish(FOLDER, {"a": b"1"})
    Path("outside").write_bytes(b"1")
    listed = json.loads((FOLDER / INVENTORY).read_text())
    listed["files"]["../outside"] = listed["files"]["a"]
    (FOLDER / INVENTORY).write_text(json.dumps(listed))
    publish(FOLDER, {"a": b"2"})
    assert Path("outside").read_bytes() == b"1"


@pytest.mark.parametrize("error", [OSError(28, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("failing_move", range(1, 7))
def test_a_failure_at_any_move_leaves_the_previous_output_whole(monkeypatch, failing_move, error):
    before = {"a": b"1", "stale": b"1"}
    publish(FOLDER, before)
    moves, replace = iter(range(1, 99)), Path.replace

    def failing(source, target):
        if next(moves) == failing_move:
            raise error
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises((InputError, KeyboardInterrupt)):
        publish(FOLDER, {"a": b"2", "b": b"2", "c": b"2"})
    assert visible() == before
    publish(FOLDER, {"a": b"3"})
    assert visible() == {"a": b"3"}


def test_a_file_that_is_already_right_is_not_touched():
    publish(FOLDER, {"same": b"1", "other": b"1"})
    os.utime(FOLDER / "same", (0, 0))
    publish(FOLDER, {"same": b"1", "other": b"2"})
    assert (visible(), (FOLDER / "same").stat().st_mtime) == ({"same": b"1", "other": b"2"}, 0)
    publish(FOLDER, {"other": b"2"})
    assert visible() == {"other": b"2"}


def answer_fsync_with(monkeypatch, code):
    def failing(_handle):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", failing)


@pytest.mark.parametrize("code", [errno.EINVAL, errno.ENOTSUP, errno.ENOSYS])
def test_a_file_system_without_fsync_can_be_written_to(monkeypatch, code):
    answer_fsync_with(monkeypatch, code)
    publish(FOLDER, {"a": b"1"})
    replace_file(FOLDER / "b", b"2")
    sync_folder(FOLDER)
    assert visible() == {"a": b"1", "b": b"2"}


@pytest.mark.parametrize("code", [errno.EIO, errno.ENOSPC])
def test_a_sync_that_really_fails_is_not_overlooked(monkeypatch, code):
    answer_fsync_with(monkeypatch, code)
    with pytest.raises(InputError, match=os.strerror(code)):
        replace_file(FOLDER / "a", b"1")
    with pytest.raises(OSError, match=os.strerror(code)):
        sync_folder(FOLDER)
    assert visible() == {}
