import pytest

from fertreport.cli.main import main


@pytest.mark.r
def test_a_full_installation_passes(capsys):
    assert main(["doctor"]) == 0
    assert "MISSING" not in capsys.readouterr().out


def test_each_gap_comes_with_a_command_for_each_system(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    assert main(["doctor"]) == 1
    said = capsys.readouterr().out
    for cure in (
        "apt-get install r-base-core",
        "brew install r",
        "winget install",
        "r-cran-vgam",
        "pip install",
    ):
        assert cure in said
