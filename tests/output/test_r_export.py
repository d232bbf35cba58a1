import subprocess

import pytest

from tests.support import read_rows


@pytest.mark.r
def test_rscript_alone_repeats_the_validation(run, demo_study, tmp_path):
    export = tmp_path / "for the reviewer"
    done = run(demo_study, "--by", "", "--validate", "require", "--export-r", export)
    command = ["Rscript", export / "validate.R", tmp_path / "again.csv"]
    rerun = subprocess.run(command, capture_output=True, text=True)
    assert (done.status, rerun.returncode) == (0, 0), rerun.stdout + rerun.stderr
    again = read_rows(tmp_path / "again.csv")
    assert [list(row.values())[:8] for row in again] == [list(row.values())[:8] for row in done.validation]


@pytest.mark.r
def test_the_exported_check_can_fail(run, demo_study, tmp_path):
    run(demo_study, "--by", "", "--only", "rates", "--export-r", tmp_path / "r")
    (births,) = (tmp_path / "r").glob("checks/*/births.csv")
    births.write_text("".join(births.read_text().splitlines(keepends=True)[:-200]))
    assert subprocess.run(["Rscript", "validate.R"], cwd=tmp_path / "r", capture_output=True).returncode == 3


def test_records_are_not_written_among_the_reports(run, demo_study, tmp_path):
    assert run(demo_study, "--export-r", tmp_path / "out").status == 2
    done = run(demo_study, "--only", "rates")
    assert {path.name for path in done.out.iterdir()} == {"results.csv", "validation.csv", "manifest.json"}
