import json
from pathlib import Path

import pytest

from railcst import InputError
from railcst.storage import INVENTORY, publish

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
