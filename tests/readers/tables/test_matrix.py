import numpy as np
import pandas as pd
import pytest

from fertreport.errors import InputError
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.misreporting import VERMA_AGES, VERMA_MATRIX
from fertreport.readers.tables.matrix import read_matrix

AGES = AgeGroups.regular(15, 29, 5)
MATRIX = [[1, 0, 0], [0.1, 0.9, 0], [0, 0.25, 0.75]]


def read(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "pi.csv"
    path.write_text(text, encoding=encoding)
    return read_matrix(path, AGES).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1,0,0\n.1,.9,0\n0,.25,.75",
        "15-19,20-24,25-29\n1,0,0\n.1,.9,0\n0,.25,.75\n\n",
        "15,1,0,0\n20,.1,.9,0\n25,0,.25,.75",
        "Our matrix\n\nreported,15,20,25,\n15–19,1,0,0,\n20–24,.1,.9,0,\n25–29,0,.25,.75,",
        ",0,1,2\n0,1,0,0\n1,.1,.9,0\n2,0,.25,.75",
        '"V1" "V2" "V3"\n"1" 1 0 0\n"2" 0.1 0.9 0\n"3" 0 0.25 0.75',
        "1;0;0\n0,1;0,9;0\n0;0,25;0,75",
        "1\t0\t0\n1e-1\t0.9\t0\n0\t0.25\t0.75",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_layouts(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == MATRIX


@pytest.mark.parametrize("labels", [True, False])
def test_workbook_with_the_papers_rounded_rows(tmp_path, labels):
    frame = pd.DataFrame(VERMA_MATRIX, VERMA_AGES.labels, VERMA_AGES.labels)
    frame.to_excel(tmp_path / "pi.xlsx", header=labels, index=labels, startrow=1, startcol=1)
    assert np.array_equal(read_matrix(tmp_path / "pi.xlsx", VERMA_AGES), VERMA_MATRIX)


def test_stata_file(tmp_path):
    pd.DataFrame(MATRIX, columns=["a", "b", "c"]).to_stata(tmp_path / "pi.dta")
    assert read_matrix(tmp_path / "pi.dta", AGES).tolist() == MATRIX


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,0\n0,1", "row 1: it has 2 cells, not 3"),
        ("1,0,0\n0,1,0,0\n0,0,1", "row 2: it has 4 cells"),
        ("1,0,0\n0,1,0", "row 2: the matrix has 2 rows"),
        ("1,0,0\n0,1,0\n0,0,1\n0,0,1", "row 4: the matrix has 4 rows"),
        ("a,b,c\n1,0,0\n-.1,1.1,0\n0,0,1", 'row 3, column 15-19: "-.1" is negative'),
        ("1,O,0\n0,1,0\n0,0,1", 'row 1, column 20-24: "O" is not a number'),
        ("1,0,0\n,1,0\n0,0,1", "row 2, column 15-19: an empty cell"),
        ("1,0,0\n0,.9,0\n0,0,1", "row 2: the shares for reported age 20-24 sum to 0.9,"),
        ("1,0,0\n0,1,0\n.333,.333,.331", "row 3: .* sum to 0.997"),
        ("1.01,0,0\n0,1,0\n0,0,1", "row 1: .* sum to 1.01"),
        ("80,10,10\n10,80,10\n10,10,80", "row 1: .* sum to 100"),
        ("90%,5%,5%\n5%,90%,5%\n5%,5%,90%", 'row 1, column 15-19: "90%" is not a number'),
        ("25-29,1,0,0\n20-24,0,1,0\n15-19,0,0,1", 'row 1: the row "25-29" stands where 15-19 should'),
        ("15,25,20\n1,0,0\n0,1,0\n0,0,1", 'row 1: the column "25"'),
        ("", "no rows of numbers"),
    ],
)
def test_errors_name_the_row(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_a_broken_workbook_is_bad_input(tmp_path):
    (tmp_path / "pi.xlsx").write_text("1,0,0")
    with pytest.raises(InputError, match="cannot be read"):
        read_matrix(tmp_path / "pi.xlsx", AGES)
