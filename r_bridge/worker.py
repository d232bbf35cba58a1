"""The process that holds R. It reads pickled calls on standard input and answers on standard output."""

import os
import pickle
import signal
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from queue import SimpleQueue
from threading import Thread
from typing import Any

import numpy as np

from r_bridge.call import COMMON_SCRIPT, SCRIPTS, RCall


def main() -> None:
    # Whatever R prints must not get into the answers.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    calls: SimpleQueue[RCall] = SimpleQueue()
    Thread(target=_listen, args=(calls,), daemon=True).start()

    def reply(kind: str, content: Any) -> None:
        pickle.dump((kind, content), replies)
        replies.flush()

    try:
        versions = {"R": _start_r(), "rpy2": version("rpy2")}
    except Exception as error:
        reply("lost", f"rpy2 could not start R ({_one_line(error)})")
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    reply("ready", versions)
    while True:
        reply(*_answer(calls.get()))


def _listen(calls: SimpleQueue[RCall]) -> None:
    """Input ends when the parent does, however it ended; then this process goes too, even in mid-call."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    os._exit(0)


def _start_r() -> str:
    from rpy2 import rinterface
    from rpy2.rinterface_lib import embedded

    embedded.set_initoptions(("rpy2", "--quiet", "--no-save", "--no-restore", "--no-init-file"))
    rinterface.initr()
    return _evaluate("as.character(getRversion())")[0]


def _evaluate(code: str) -> Any:
    from rpy2 import rinterface

    return rinterface.evalr(code)


@cache
def _package_version(name: str) -> str:
    look_up = """function(name)
        if (requireNamespace(name, quietly = TRUE)) packageDescription(name)$Version else "" """
    return _evaluate(look_up)(_to_r(name))[0]


@cache
def _script(name: str) -> Any:
    load = """function(paths) {
        scope <- new.env()
        for (path in paths) source(path, local = scope, encoding = "UTF-8")
        scope
    }"""
    return _evaluate(load)(_to_r([str(COMMON_SCRIPT), str(SCRIPTS / name)]))


def _answer(call: RCall) -> tuple[str, Any]:
    try:
        versions = {name: _package_version(name) for name in call.packages}
        if lacking := [name for name, found in versions.items() if not found]:
            return "lacking", f"the R package {lacking[0]} is not installed"
        arguments = {name: _to_r(value) for name, value in call.arguments.items()}
        frame = _script(call.script)[call.function](**arguments)
        columns = {
            str(name): [_from_r(v) for v in column] for name, column in zip(frame.names, frame, strict=True)
        }
        return "answer", (columns, versions)
    except Exception as error:
        return "error", _one_line(error)


def _to_r(value: Any) -> Any:
    from rpy2 import rinterface

    if value is None:
        return rinterface.NULL
    if isinstance(value, Mapping):
        return _evaluate("data.frame")(**{name: _to_r(column) for name, column in value.items()})
    array = np.atleast_1d(value)
    if array.dtype.kind in "UO":
        return rinterface.StrSexpVector(array.tolist())
    # Every number goes as a double, since R's integers overflow at 2³¹.
    doubles = np.ascontiguousarray(array, float)
    vector = (
        rinterface.FloatSexpVector.from_memoryview(doubles.data) if array.size else _evaluate("numeric()")
    )
    return _evaluate("as.logical")(vector) if array.dtype.kind == "b" else vector


def _from_r(value: Any) -> Any:
    return value if type(value) in (float, int, str, bool) else float("nan")


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split())[:300]


if __name__ == "__main__":
    main()
