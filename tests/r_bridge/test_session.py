import os
import signal

import numpy as np
import pytest

from r_bridge import RCall, Record, RError, RSession, RUnavailable


@pytest.fixture
def call(tmp_path):
    def make(body, packages=(), **arguments):
        script = tmp_path / "script.R"
        script.write_text(f"work <- function({', '.join(arguments)}) {body}")
        return RCall(str(script), "work", arguments, packages)

    return make


@pytest.mark.r
def test_tables_go_to_r_and_come_back(r_session, call):
    table = {"x": np.array([1 / 3, np.nan]), "name": ["é", 'x"); stop("'], "yes": np.array([True, False])}
    answer = r_session.call(call("{print(t); data.frame(x = 3 * t$x, name = t$name, no = !t$yes)}", t=table))
    assert answer["x"][0] == 1
    assert np.isnan(answer["x"][1])
    assert (answer["name"], answer["no"]) == (table["name"], [False, True])


@pytest.mark.r
def test_an_error_or_a_missing_package_costs_one_call(r_session, call):
    with pytest.raises(RError, match="no luck"):
        r_session.call(call('stop("no luck")'))
    with pytest.raises(RUnavailable, match="package absent is not installed"):
        r_session.call(call("NULL", packages=("absent",)))
    r_session.start()


@pytest.mark.r
@pytest.mark.parametrize(
    ("body", "reason"),
    [("repeat {}", "no answer within"), ("tools::pskill(Sys.getpid(), 9)", "stopped unexpectedly")],
)
def test_a_hang_or_crash_ends_the_worker(call, body, reason):
    with RSession() as session:
        session.start()
        session.timeout = 1 if "repeat" in body else 60
        for _ in range(2):
            with pytest.raises(RUnavailable, match=reason):
                session.call(call(body))
        with pytest.raises(ProcessLookupError):
            os.kill(session.pid, 0)


@pytest.mark.r
def test_a_frozen_worker_does_not_block_a_large_call(call):
    with RSession() as session:
        session.start()
        session.timeout = 0.5
        os.kill(session.pid, signal.SIGSTOP)
        with pytest.raises(RUnavailable, match="no answer"):
            session.call(call("data.frame(x)", x=np.zeros(1_000_000)))


@pytest.mark.r
def test_neither_r_nor_a_program_that_it_starts_has_the_channel_as_its_input(r_session, call):
    body = (
        """data.frame(own = length(readLines(file("stdin"))), child = length(system("cat", intern = TRUE)))"""
    )
    assert r_session.call(call(body)) == {"own": [0], "child": [0]}


@pytest.mark.r
def test_records_become_nested_lists(r_session, call):
    record = Record(a={"none": None, "none_more": 1, "mixed": (1.0, "x"), "empty": (), "é": ["p", "q"]})
    body = """data.frame(x = identical(r, list(a = list(
        none = NULL, none_more = 1, mixed = list(1, "x"), empty = character(), "\\u00e9" = c("p", "q")))))"""
    assert r_session.call(call(body, r=record)) == {"x": [True]}
