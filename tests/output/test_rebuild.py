"""`fertreport render`, on folders whose survey has been deleted."""

import json
import shutil

import pytest
from PIL import Image

import fertreport
from fertreport.cli.main import main
from fertreport.studies.simulation.demo_files import write_demo
from tests.support import Run, read_rows

AGREES = "Checked against R"
TFR_KEY = ["Total", "", "tfr", "", "ratio"]
LOOK = ("--set", "report.date=2025-03-01", "--set", "title=Notre enquête")


def command(*arguments):
    return main([*map(str, arguments), "--jobs", "1", "--quiet"])


def files(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def run_and_delete_survey(folder, *runs):
    study = write_demo(folder / "survey", clusters_per_stratum=8)
    for arguments in runs:
        assert command("run", study, *arguments) == 0
    shutil.rmtree(folder / "survey")


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checked")
    shared = ("--only", "rates", "--by", "v025", "--format", "csv")
    run_and_delete_survey(folder, (*shared, "--validate", "require", "--out", folder / "out"))
    return folder / "out"


@pytest.fixture(scope="module")
def unchecked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unchecked")
    shared = ("--only", "rates,quality", "--by", "", "--format", "txt", "--validate", "off")
    run_and_delete_survey(folder, (*shared, "--out", folder / "out"))
    return folder / "out"


@pytest.fixture
def render(tmp_path, capsys):
    """Renders a copy of a folder in place, after `edit` has been at it."""

    def invoke(source, *arguments, edit=None):
        if source != (out := tmp_path / "copy"):
            shutil.copytree(source, out)
        if edit:
            edit(out)
        status = main(["render", str(out), "--jobs", "1", *map(str, arguments)])
        return Run(status, out, *capsys.readouterr())

    return invoke


def replacing(name, old, new):
    def edit(folder):
        text = (folder / name).read_text(encoding="utf-8")
        assert old in text
        (folder / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    return edit


def report(done):
    return " ".join((done.out / "report.txt").read_text(encoding="utf-8").split())


def test_every_chapter_comes_back_to_the_letter(tmp_path):
    shared = ("--by", "v025", "--format", "html,xlsx", "--validate", "off", "--set", "marital.draws=1000")
    run_and_delete_survey(tmp_path, (*shared, *LOOK, "--out", tmp_path / "first"))
    assert command("render", tmp_path / "first", "--out", tmp_path / "second") == 0
    first = files(tmp_path / "first")
    assert files(tmp_path / "second") == first
    assert "1 March 2025" in first["v025/rural.html"].decode()
    assert {name.rpartition(".")[2] for name in first} == {"html", "xlsx", "csv", "json", "svg", "png"}


def test_what_is_stored_does_not_grow_with_the_sample(tmp_path):
    def stored_values(clusters):
        out, women = tmp_path / str(clusters), fertreport.demo_survey(clusters_per_stratum=clusters)
        fertreport.run(women, out=out, by=[], formats="csv", validate="off", jobs=1, quiet=True)
        return (out / "aggregates.json").read_text(encoding="utf-8").count(",")

    assert stored_values(36) < 1.1 * stored_values(12)


@pytest.mark.r
def test_rs_verdict_is_kept_with_no_r(checked, render, monkeypatch):
    monkeypatch.setenv("PATH", "")
    done = render(checked, "--format", "txt", "--style", "sas", *LOOK)
    assert done.status == 0
    assert AGREES in report(done)
    assert "Notre enquête" in report(done)
    assert (done.out / "results.csv").read_bytes() == (checked / "results.csv").read_bytes()


@pytest.mark.r
@pytest.mark.parametrize("name", ["results.csv", "validation.csv", "aggregates.json"])
def test_an_edit_costs_the_verdict_for_good(checked, render, name):
    (tfr,) = (row for row in read_rows(checked / "results.csv") if list(row.values())[2:7] == TFR_KEY)
    old = "births per woman-year" if name.endswith("json") else tfr["estimate"]
    once = render(checked, "--format", "txt", edit=replacing(name, old, "9.5"))
    twice = render(once.out, "--format", "txt")
    for done in (once, twice):
        assert done.status == 0
        assert AGREES not in report(done) + done.html("index") + done.stdout
        assert f"{name} changed after" in report(done)
        assert name in done.stderr
    assert not list(twice.out.glob("*edited*"))


def test_settings_of_one_render_do_not_pass_to_the_next(unchecked, render):
    changed = render(unchecked, *LOOK, "--set", 'report.chapters=["quality"]')
    assert "Current fertility" not in report(changed)
    assert files(render(changed.out).out) == files(unchecked)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--set", "rates.months=60"], "setting rates.months: this would change the estimates"),
        (["--set", "confidence=0.9"], "setting confidence: this would change"),
        (["--set", "limits.women=[1, 2]"], "setting limits.women: this would change"),
        (["--seed", "2"], "setting seed: this would change"),
        (["--where", "v025 = 1"], "setting where: this would change"),
        (["--set", "report.stlye=sas"], 'Did you mean "style"'),
        (["--set", "report.chapters=history"], 'no results of an analysis "history"'),
    ],
)
def test_other_settings_are_refused_by_name(unchecked, render, arguments, said):
    done = render(unchecked, *arguments)
    assert done.status == 2
    assert said in done.stderr
    assert files(done.out) == files(unchecked)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (replacing("manifest.json", '"format_version": 2', '"format_version": 1'), "must be run again"),
        (replacing("manifest.json", '"format_version": 2', '"format_version": 3'), "Upgrade"),
        (replacing("manifest.json", "{", "["), "not an output folder"),
        (replacing("aggregates.json", '"about"', '"abut"'), "not as fertreport wrote it"),
        (replacing("results.csv", ",Total,", ",All,"), "rows were added, removed or renamed"),
        (replacing("results.csv", ",15-19,ratio,", ",15-19,ratio,x"), "results.csv, row 2"),
        (replacing("results.csv", "analysis,by", "analysis;by"), "its columns are not"),
        (lambda folder: (folder / "aggregates.json").unlink(), "run the study again"),
    ],
)
def test_a_folder_that_cannot_be_rendered_says_why(unchecked, render, edit, said):
    done = render(unchecked, edit=edit)
    assert done.status == 2
    assert said in done.stderr


def test_the_house_style_travels_with_the_folder(tmp_path):
    house = tmp_path / "house"
    (house / "wording").mkdir(parents=True)
    (house / "wording/rates.toml").write_text('heading = "Our heading"')
    (house / "women.csv").write_text("a record")
    Image.new("RGB", (90, 30)).save(house / "logo.png")
    settings = {"report.templates": house, "report.logo": house / "logo.png"}
    women = fertreport.demo_survey(clusters_per_stratum=4)
    shared = {"formats": "html", "jobs": 1, "quiet": True}
    first = fertreport.run(
        women, out=tmp_path / "a", by=[], only="rates", settings=settings, validate="off", **shared
    )

    (house / "wording/rates.toml").write_text('heading = "Reworked heading"')
    reworked = fertreport.render(first.out, out=tmp_path / "b", **shared)
    assert "Reworked heading" in (reworked.out / "report.html").read_text(encoding="utf-8")

    shutil.rmtree(house)
    alone = fertreport.render(first.out, out=tmp_path / "c", **shared)
    assert files(alone.out) == files(first.out)
    assert not list(alone.out.rglob("women.csv"))
    assert alone.to_frame().equals(first.to_frame())
    assert json.loads((alone.out / "manifest.json").read_bytes())["format_version"] == 2
