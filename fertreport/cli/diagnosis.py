"""Tries each outside program that fertreport uses, and knows how to install it."""

import platform
import shlex
import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fertreport.document.writers.pdf import pango_problem
from r_bridge import RSession, RUnavailable
from r_bridge.installation import find_r, r_version, rpy2_requirement

# Commands for each system, one to a line, since not every shell knows &&. Windows's are for PowerShell.
Cures = dict[str, tuple[str, ...]]
SYSTEMS = {"Debian": "Linux", "macOS": "Darwin", "Windows": "Windows"}
R_PACKAGES = ("haven", "readxl", "survey", "VGAM", "mcmc")
R_CURES: Cures = {
    "Debian": ("sudo apt-get install r-base-core",),
    "macOS": ("brew install r",),
    "Windows": ("winget install RProject.R",),
}
PANGO_CURES: Cures = {
    "Debian": ("sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",),
    # On Apple Silicon, Homebrew's libraries are where the loader does not look.
    "macOS": ("brew install pango", 'export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"'),
    "Windows": (
        "winget install MSYS2.MSYS2",
        r"C:\msys64\usr\bin\pacman.exe -Sy --noconfirm mingw-w64-x86_64-pango",
    ),
}


class Finding(NamedTuple):
    part: str
    works: bool
    detail: str
    cures: Cures


def diagnose() -> Iterator[Finding]:
    version = r_version()
    found = f"{'.'.join(map(str, version))}, at {find_r()}" if version else "not found"
    yield Finding("R", bool(version), found, R_CURES)
    for package in R_PACKAGES:
        found = _package_version(package) if version else ""
        yield Finding(f"R package {package}", bool(found), found or "not found", _package_cures(package))
    # From 3.6, rpy2 is three packages that share a folder. A change of version alone leaves a broken mix.
    removal = ("uninstall", "rpy2", "rpy2-rinterface", "rpy2-robjects")
    cures: Cures = {
        name: (_pip(name, *removal), _pip(name, "install", rpy2_requirement(version))) for name in SYSTEMS
    }
    with RSession(timeout=60) as session:
        try:
            session.start()
            yield Finding("rpy2", True, session.versions["rpy2"], cures)
        except RUnavailable as error:
            yield Finding("rpy2", False, str(error), cures)
    problem = _typst_problem()
    cures = {name: (_pip(name, "install", "--upgrade", "typst"),) for name in SYSTEMS}
    yield Finding("Typst", not problem, problem or "PDF can be written", cures)
    problem = pango_problem()
    lacking = f"{problem} (only WeasyPrint needs it; without it, Typst writes the PDF)"
    yield Finding("Pango", not problem, lacking if problem else "WeasyPrint can write PDF", PANGO_CURES)


def _is_this(system: str) -> bool:
    return SYSTEMS[system] == platform.system()


def _command(system: str, program: str, *arguments: str) -> str:
    if system != "Windows":
        return shlex.join([program, *arguments])
    plain = [each if shlex.quote(each) == each else f'"{each}"' for each in arguments]
    # Unlike double quotes, single ones keep PowerShell from reading a $ in a folder's name.
    start = program if program.isalpha() else "& '{}'".format(program.replace("'", "''"))
    return " ".join([start, *plain])


def _pip(system: str, action: str, *arguments: str) -> str:
    """For the Python that is running, which need not be the one on the path."""
    python = sys.executable if _is_this(system) else "python"
    if _is_this(system) and not find_spec("pip"):
        return _command(system, "uv", "pip", action, *arguments, "--python", python)
    return _command(
        system, python, "-m", "pip", action, *(["-y"] if action == "uninstall" else []), *arguments
    )


def _package_cures(package: str) -> Cures:
    """Into the user's own library: R's is often not writable, and Rscript does not offer to make one."""
    cures: Cures = {"Debian": (f"sudo apt-get install r-cran-{package.lower()}",)}
    for system, quote in (("macOS", '"'), ("Windows", "'")):
        program = find_r() if _is_this(system) else None
        rscript = str(Path(program).with_stem("Rscript")) if program else "Rscript"
        script = (
            "own = Sys.getenv('R_LIBS_USER'); dir.create(own, FALSE, TRUE); "
            f"install.packages('{package}', own, 'https://cloud.r-project.org')"
        )
        cures[system] = (_command(system, rscript, "-e", script.replace("'", quote)),)
    return cures


def _typst_problem() -> str | None:
    try:
        import typst

        with TemporaryDirectory() as folder:
            (page := Path(folder, "page.typ")).write_text("A page.", encoding="utf-8")
            typst.compile(str(page))
    except (ImportError, OSError, RuntimeError) as error:
        return " ".join(str(error).split())
    return None


def _package_version(package: str) -> str:
    """Asks R itself, so that a broken rpy2 does not hide which packages are there."""
    script = f"invisible(loadNamespace('{package}')); cat(packageDescription('{package}')$Version)"
    try:
        run = subprocess.run(
            [find_r() or "R", "--no-echo", "--no-save"],
            input=script,
            capture_output=True,
            errors="replace",
            timeout=60,
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return "" if run.returncode else run.stdout.strip()
