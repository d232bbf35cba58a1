"""The manual's commands, examples and links work as written."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import get_args

import pytest

import fertreport
from fertreport.cli.main import build_parser
from fertreport.settings.study import Study, load_study

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.fixture
def folder(tmp_path, demo_study):
    """A working folder as `fertreport demo` leaves it, with a smaller survey."""
    shutil.copytree(demo_study.parent, tmp_path / "demo/survey")
    return tmp_path


@pytest.mark.r
@pytest.mark.parametrize("page", pages_with("console"))
def test_commands(page, folder, demo_study):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for command in re.findall(r"^\$ (.*)", "".join(blocks(page, "console")), re.M):
        done = subprocess.run(
            command, shell=True, cwd=folder, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
        if command.startswith("fertreport demo"):
            # The commands that follow are quicker on the smaller survey.
            shutil.copytree(demo_study.parent, folder / "demo/survey", dirs_exist_ok=True)


def test_commands_on_a_users_own_files_are_valid():
    """They cannot be run, but their flags must exist."""
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    commands = re.findall(r"^    (?:\.venv/bin/)?fertreport (.*)", manual, re.M)
    assert commands
    for command in commands:
        assert build_parser().parse_args(shlex.split(command, comments=True)).execute


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples(page, folder):
    (folder / "example.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "example.py"],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", pages_with("toml"))
def test_toml_examples_are_valid(page):
    for example in map(tomllib.loads, blocks(page, "toml")):
        if "mutant" in example:
            (mutant,) = example["mutant"]
            assert (ROOT / mutant["file"]).read_text(encoding="utf-8").count(mutant["old"]) == 1
        else:
            assert Study.model_validate(example).model_fields_set


@pytest.mark.parametrize("path", sorted((ROOT / "reports").glob("*.toml")), ids=lambda path: path.name)
def test_shipped_study_files_are_valid(path):
    assert load_study(path).survey.file


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def keys_of(kind):
    for name, field in getattr(kind, "model_fields", {}).items():
        yield name
        yield from keys_of(field.annotation)
    if getattr(kind, "__origin__", None) is dict:
        yield from keys_of(get_args(kind)[1])


def names_in(page):
    code = re.findall(r"`([^`\n]+)`", (ROOT / "docs" / page).read_text(encoding="utf-8"))
    return set(re.findall(r"\w+", " ".join(code)))


def test_every_setting_and_public_name_is_on_its_page():
    assert set(keys_of(Study)) - names_in("study-file.md") == set()
    assert set(fertreport.__all__) - {"__version__"} - names_in("api.md") == set()
