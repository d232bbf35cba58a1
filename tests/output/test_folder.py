import errno
import json
import multiprocessing
import os
from pathlib import Path

import pytest

from fertreport.errors import InputError
from fertreport.executor.progress import Progress
from fertreport.output import folder
from fertreport.output.manifest import write_manifest
from fertreport.output.names import file_names
from fertreport.output.rendering import save
from tests.support import posix_only

FIRST = {"report.html": b"1", "north/a.html": b"1"}
SECOND = {"report.html": b"2", "south/b.html": b"2"}


def write(out, files, fault=None):
    with folder.staged(out, Progress(quiet=True), files) as staging:
        save(files, staging)
        if fault:
            raise fault
        write_manifest(staging, {})


def content(out):
    files = (path for path in out.rglob("*") if path.is_file() and path.name != "manifest.json")
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in files}


@pytest.fixture
def out(tmp_path):
    write(tmp_path / "out", FIRST)
    return tmp_path / "out"


def test_a_rerun_removes_stale_files_and_no_others(out):
    (out / "notes.txt").write_bytes(b"mine")
    write(out, SECOND)
    assert content(out) == SECOND | {"notes.txt": b"mine"}
    assert not (out / "north").exists()


def test_a_file_that_we_did_not_write_is_not_replaced(out):
    save({"south/b.html": b"mine"}, out)
    with pytest.raises(InputError, match="did not write it"):
        write(out, SECOND)
    assert content(out) == FIRST | {"south/b.html": b"mine"}


def test_edits_to_our_files_are_kept(out, capsys):
    save(dict.fromkeys(FIRST, b"edited"), out)
    write(out, SECOND)
    assert content(out) == SECOND | {"report.edited-1.html": b"edited", "north/a.html": b"edited"}
    assert "report.edited-1.html" in capsys.readouterr().err


@posix_only
def test_a_manifest_cannot_reach_outside_its_folder(out):
    victim = out.parent / "victim"
    victim.write_text("mine")
    (out / "link").symlink_to(out.parent)
    manifest = json.loads((out / "manifest.json").read_text())
    manifest["files"] |= dict.fromkeys(["../victim", str(victim), "link/victim"], "")
    (out / "manifest.json").write_text(json.dumps(manifest))
    write(out, SECOND)
    assert victim.exists()


@pytest.mark.parametrize(
    ("fault", "raised", "said"),
    [
        (OSError(errno.ENOSPC, "No space"), InputError, "disk is full"),
        (PermissionError(errno.EACCES, "Permission denied"), InputError, "Permission denied"),
        (KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failed_run_leaves_earlier_output_whole(out, fault, raised, said):
    with pytest.raises(raised, match=said):
        write(out, SECOND, fault)
    assert content(out) == FIRST


def write_until_killed(out, moves):
    honest, left = folder._move, iter(range(moves))
    folder._move = lambda *paths: os._exit(9) if next(left, None) is None else honest(*paths)
    write(out, SECOND)


@posix_only
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("moves", range(6))
def test_a_kill_among_the_moves_is_undone_by_the_next_run(out, moves):
    child = multiprocessing.get_context("fork").Process(target=write_until_killed, args=(out, moves))
    child.start()
    child.join()
    assert child.exitcode == 9
    with pytest.raises(ZeroDivisionError):
        write(out, {}, ZeroDivisionError())
    assert content(out) == FIRST


@posix_only
def test_two_runs_do_not_share_a_folder(out):
    with pytest.raises(InputError, match="another run"), folder.staged(out, Progress()):
        write(out, SECOND)


def test_a_file_in_place_of_the_folder_is_a_clear_error(out):
    with pytest.raises(InputError, match="cannot be written"):
        write(out / "report.html" / "deeper", SECOND)


def test_names_are_safe_and_distinct():
    names = [
        "../x",
        "X",
        "x-2",
        "/",
        "",
        "CON",
        "a.b",
        "बिहार",
        "बहार",
        "é" * 300,
        "é" * 301,
        "Île",
        "I\u0302le",
    ]
    made = file_names(names)
    assert len(set(made)) == len(names)
    assert all(Path(name).stem == name and 0 < len(name.encode()) < 100 for name in made)
    assert "con" not in made
    assert "बिहार" in made
