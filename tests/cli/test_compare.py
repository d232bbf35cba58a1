import pytest

from fertreport.cli.main import main

OURS = """analysis,by,group,scenario,measure,term,method,estimate,se,lower,upper,n,flag
rates,,Total,,tfr,,ratio,4.7181,0.18,,,100,
rates,v024,'=North,,asfr,15,ratio,0.1,,,,10,few-cases
"""
FROM_R = """"","analysis","by","group","scenario","measure","term","method","estimate","se"
"1","rates","v024","=North",NA,"asfr",15,"ratio",0.1,NA
"2","rates",NA,"Total",NA,"tfr",NA,"ratio",4.718,0.18
"""


@pytest.fixture
def compare(tmp_path, capsys):
    def invoke(other, *arguments):
        (tmp_path / "a.csv").write_text(OURS)
        (tmp_path / "b.csv").write_text(other)
        status = main(["compare", str(tmp_path / "a.csv"), str(tmp_path / "b.csv"), *arguments])
        return status, "".join(capsys.readouterr())

    return invoke


@pytest.mark.parametrize(
    ("other", "arguments", "status", "said"),
    [
        (OURS, [], 0, "No differences"),
        (FROM_R, [], 3, "-0.0001  rates | Total | tfr | ratio"),
        (FROM_R, ["--tolerance", "1e-4"], 0, "Compared estimate, se in the 2 rows"),
        (FROM_R, ["--absolute", "0.0005"], 0, "No differences"),
        (FROM_R, ["--columns", "se"], 0, "No differences"),
        (OURS.replace("0.18", ""), ["--tolerance", "0.5"], 3, "Values that differ: 1"),
        (OURS.replace("few-cases", ""), [], 3, "few-cases"),
        (OURS.replace("tfr", "grr"), [], 3, "Rows only in B: 1"),
        (OURS + OURS.splitlines()[1], [], 2, "row 4"),
        (OURS.replace("method", "how"), [], 2, 'no column "method"'),
        (OURS, ["--tolerance", "nan"], 2, "tolerance"),
    ],
)
def test_compare(compare, other, arguments, status, said):
    found, text = compare(other, *arguments)
    assert found == status
    assert said in text
