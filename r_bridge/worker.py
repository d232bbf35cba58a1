"""The process that holds R. It takes its pipes from standard input and output, and trades pickles on them."""

import os
import pickle
import signal
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any, BinaryIO

import numpy as np

from r_bridge.call import SCRIPTS, RCall, Record, is_vector


def main() -> None:
    requests, replies = take_pipes()
    calls: SimpleQueue[RCall] = SimpleQueue()
    Thread(target=_listen, args=(requests, calls), daemon=True).start()

    def reply(kind: str, content: Any) -> None:
        pickle.dump((kind, content), replies)
        replies.flush()

    try:
        versions = {"R": _start_r(), "rpy2": version("rpy2")}
    except Exception as error:
        reply("lost", ("no_start", _one_line(error)))
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    reply("ready", versions)
    while True:
        reply(*_answer(calls.get()))


def take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Moves the pipes off descriptors 0 and 1, where R and the programs that it starts would find them.

    What R prints must not get into the answers. And on Windows a waiting read blocks every other use of its
    pipe, while both the Rscript that rpy2 starts and R's Fortran runtime look at standard input as they load.
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return requests, replies


def _listen(requests: BinaryIO, calls: SimpleQueue[RCall]) -> None:
    """Input ends when the parent does, however it ended; then this process goes too, even in mid-call."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            calls.put(pickle.load(requests))
    os._exit(0)


def _start_r() -> str:
    from rpy2 import rinterface
    from rpy2.rinterface_lib import embedded

    embedded.set_initoptions(("rpy2", "--quiet", "--no-save", "--no-restore", "--no-init-file"))
    rinterface.initr()
    return _evaluate("as.character(getRversion())")[0]


@cache
def _evaluate(code: str) -> Any:
    from rpy2 import rinterface

    return rinterface.evalr(code)


@cache
def _package_version(name: str) -> str:
    look_up = """function(name)
        if (requireNamespace(name, quietly = TRUE)) packageDescription(name)$Version else "" """
    return _evaluate(look_up)(_to_r(name))[0]


@cache
def _script_loader() -> Any:
    load = 'function(folder) source(file.path(folder, "load.R"), local = TRUE)$value(folder)'
    return _evaluate(load)(_to_r(SCRIPTS))


def _answer(call: RCall) -> tuple[str, Any]:
    try:
        versions = {name: _package_version(name) for name in call.packages}
        if lacking := [name for name, found in versions.items() if not found]:
            return "lacking", lacking[0]
        arguments = {name: _to_r(value) for name, value in call.arguments.items()}
        frame = _script_loader()(_to_r(call.script)).find(call.function)(**arguments)
        columns = {str(frame.names[at]): _from_r(column) for at, column in enumerate(frame)}
        return "answer", (columns, versions)
    except Exception as error:
        return "error", _one_line(error)


def _to_r(value: Any) -> Any:
    from rpy2 import rinterface

    if value is None:
        return rinterface.NULL
    if isinstance(value, Record):
        return _nested(value)
    if isinstance(value, Path):
        return _to_r(value.absolute().as_posix())
    if isinstance(value, Mapping):
        return _evaluate("data.frame")(**{name: _to_r(column) for name, column in value.items()})
    array = np.atleast_1d(value)
    if array.dtype.kind in "UO":
        return rinterface.StrSexpVector([rinterface.NA_Character if v is None else v for v in array.tolist()])
    # Every number goes as a double, since R's integers overflow at 2³¹.
    doubles = np.ascontiguousarray(array, float)
    vector = (
        rinterface.FloatSexpVector.from_memoryview(doubles.data) if array.size else _evaluate("numeric()")
    )
    return _evaluate("as.logical")(vector) if array.dtype.kind == "b" else vector


def _nested(value: Any) -> Any:
    from rpy2 import rinterface

    if isinstance(value, Mapping):
        items = _nested_list(value.values())
        return _evaluate("setNames")(items, rinterface.StrSexpVector(list(map(str, value))))
    if isinstance(value, list | tuple) and not is_vector(value):
        return _nested_list(value)
    if isinstance(value, list | tuple) and not value:
        return _evaluate("character()")
    return _to_r(value)


def _nested_list(values: Iterable[Any]) -> Any:
    return _evaluate("list")(*map(_nested, values))


def _from_r(column: Any) -> list[Any]:
    """Numbers cross as one block, and each distinct text once."""
    from rpy2 import rinterface

    if isinstance(column, rinterface.FloatSexpVector):
        return np.array(column.memoryview()).tolist() if len(column) else []
    distinct = _evaluate("unique")(column)
    values = [each if type(each) in (int, str, bool) else float("nan") for each in distinct]
    places = _evaluate("function(all, distinct) match(all, distinct) - 1")(column, distinct)
    return [values[int(place)] for place in _from_r(places)]


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split())[:300]


if __name__ == "__main__":
    main()
