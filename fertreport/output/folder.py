"""Writes into a staging folder, and moves the files into place only when all are done.

The manifest says which files are ours. No other file is ever replaced or removed.
"""

import errno
import os
import shutil
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from fertreport.errors import InputError
from fertreport.executor.progress import Progress
from fertreport.output.manifest import MANIFEST, listed_files, sha256_of

STAGING = ".fertreport-staging"


@contextmanager
def staged(out: Path, progress: Progress, planned: Iterable[str] = ()) -> Iterator[Path]:
    """Yields an empty folder, which must end up with a manifest. `planned` files are checked for at once."""
    is_new = not os.path.lexists(out)
    try:
        out.mkdir(parents=True, exist_ok=True)
        with _locked(out):
            _undo_and_clear(out)
            _refuse_strangers(out, map(Path, planned))
            try:
                (out / STAGING / "new").mkdir(parents=True)
                yield out / STAGING / "new"
                with _uninterrupted():
                    _move_in(out, progress)
            finally:
                _undo_and_clear(out)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise InputError(
                str(out), "the disk is full.", "Free some space, or choose another folder."
            ) from error
        cure = "Choose a folder that you can write to, and close any report that is open in another program."
        raise InputError(
            str(out), f"the output cannot be written: {error.strerror or error}.", cure
        ) from error
    finally:
        if is_new:
            with suppress(OSError):
                out.rmdir()


def _refuse_strangers(out: Path, names: Iterable[Path]) -> None:
    ours = listed_files(out)
    for name in names:
        if os.path.lexists(out / name) and (name not in ours or (out / name).is_dir()):
            cause = "this would be replaced, and fertreport did not write it."
            raise InputError(str(out / name), cause, "Move it, or choose another folder.")


def _move_in(out: Path, progress: Progress) -> None:
    """Old files go aside before new ones come in. The new manifest moves last, and that settles it."""
    new, old = out / STAGING / "new", out / STAGING / "old"
    earlier, fresh = listed_files(out), listed_files(new)
    _refuse_strangers(out, fresh)
    present = [name for name in earlier if (out / name).is_file() and _is_inside(out, name)]
    # A file that comes back as the user left it, as `render` hands results.csv on, needs no copy.
    edited = {
        name
        for name in present
        if earlier[name] and sha256_of(out / name) not in (earlier[name], fresh.get(name))
    }
    for name in sorted(edited):
        kept = out / name
        if name in fresh:
            copies = (kept.with_name(f"{name.stem}.edited-{n}{name.suffix}") for n in count(1))
            kept = Path(shutil.copy2(kept, next(copy for copy in copies if not os.path.lexists(copy))))
        progress.warn(f"{name} was changed after fertreport wrote it, so that version is kept as {kept}.")
    old.mkdir()
    for name in present:
        if name in fresh or name not in edited:
            _move(out / name, old / name)
    for name in fresh:
        _move(new / name, out / name)
    _remove_empty_folders(out, earlier)


def _undo_and_clear(out: Path) -> None:
    """Puts the earlier output back if a move was cut short, by an error now or by a kill last time."""
    new, old = out / STAGING / "new", out / STAGING / "old"
    if old.is_dir() and (new / MANIFEST).exists():
        arrived = {name: digest for name, digest in listed_files(new).items() if not (new / name).exists()}
        for name, digest in arrived.items():
            if (out / name).is_file() and sha256_of(out / name) == digest:
                _move(out / name, new / name)
        for path in [path for path in old.rglob("*") if path.is_file()]:
            _move(path, out / path.relative_to(old))
        _remove_empty_folders(out, arrived)
    shutil.rmtree(out / STAGING, ignore_errors=True)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _is_inside(out: Path, name: Path) -> bool:
    return (out / name).parent.resolve().is_relative_to(out.resolve())


def _remove_empty_folders(out: Path, names: Iterable[Path]) -> None:
    for folder in sorted({parent for name in names for parent in name.parents[:-1]}, reverse=True):
        with suppress(OSError):
            (out / folder).rmdir()


@contextmanager
def _locked(out: Path) -> Iterator[None]:
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(out, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                str(out), "another run is writing here.", "Wait for it, or use another folder."
            ) from None
        except OSError:
            pass  # Some network drives have no locks.
        yield
    finally:
        os.close(descriptor)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """The moves take a moment and end the run, so a Ctrl-C among them is let pass."""
    signals = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in signals}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
