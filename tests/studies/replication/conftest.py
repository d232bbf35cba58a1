import contextlib
import io
import json

import pytest

from fertreport.cli.main import main
from tests.support import Run


class Replication(Run):
    @property
    def judged(self):
        """The verdict on each exhibit, by paper."""
        return json.loads((self.out / "manifest.json").read_text(encoding="utf-8"))["replication"]

    def ours(self, paper, exhibit, scenario):
        wanted = {"analysis": paper, "by": exhibit, "scenario": scenario, "method": "computed"}
        rows = (row for row in self.results if wanted.items() <= row.items())
        return {(row["group"], row["measure"], row["term"]): row for row in rows}


@pytest.fixture(scope="session")
def replicate(tmp_path_factory):
    """`fertreport replicate …` with few simulated samples."""

    def invoke(*arguments, validate="off"):
        out, said = tmp_path_factory.mktemp("papers"), io.StringIO()
        options = (
            "--set",
            "samples=20",
            "--format",
            "html",
            "--jobs",
            "1",
            "--validate",
            validate,
            "--out",
            out,
        )
        with contextlib.redirect_stderr(said):
            status = main(["replicate", *map(str, (*options, *arguments))])
        return Replication(status, out, "", said.getvalue())

    return invoke
