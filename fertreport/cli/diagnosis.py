"""Tries each outside program that fertreport uses, and knows how to install it."""

import subprocess
from collections.abc import Iterator
from typing import NamedTuple

from fertreport.document.writers.pdf import pango_problem
from r_bridge import RSession, RUnavailable
from r_bridge.installation import find_r, r_version, rpy2_requirement

R_PACKAGES = ("survey", "VGAM", "mcmc")
R_CURES = {
    "Debian": "sudo apt-get install r-base-core",
    "macOS": "brew install r",
    "Windows": "winget install RProject.R",
}
# From 3.6, rpy2 is three packages that share a folder. A change of version alone leaves a broken mix.
REMOVE_RPY2 = "pip uninstall -y rpy2 rpy2-rinterface rpy2-robjects"
PANGO_CURES = {
    "Debian": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "macOS": "brew install pango",
    "Windows": "winget install MSYS2.MSYS2, then in its shell: pacman -S mingw-w64-x86_64-pango",
}


class Finding(NamedTuple):
    part: str
    works: bool
    detail: str
    cures: dict[str, str]


def diagnose() -> Iterator[Finding]:
    version = r_version()
    yield Finding("R", bool(version), ".".join(map(str, version)) if version else "not found", R_CURES)
    for package in R_PACKAGES:
        found = _package_version(package) if version else ""
        from_cran = f"Rscript -e \"chooseCRANmirror(ind = 1); install.packages('{package}')\""
        cures = {
            "Debian": f"sudo apt-get install r-cran-{package.lower()}",
            "macOS": from_cran,
            "Windows": from_cran,
        }
        yield Finding(f"R package {package}", bool(found), found or "not found", cures)
    cures = dict.fromkeys(R_CURES, f'{REMOVE_RPY2} && pip install "{rpy2_requirement(version)}"')
    with RSession(timeout=60) as session:
        try:
            session.start()
            yield Finding("rpy2", True, session.versions["rpy2"], cures)
        except RUnavailable as error:
            yield Finding("rpy2", False, str(error), cures)
    problem = pango_problem()
    yield Finding("Pango", not problem, problem or "PDF can be written", PANGO_CURES)


def _package_version(package: str) -> str:
    """Asks R itself, so that a broken rpy2 does not hide which packages are there."""
    script = f"invisible(loadNamespace('{package}')); cat(packageDescription('{package}')$Version)"
    try:
        run = subprocess.run(
            [find_r() or "R", "--no-echo", "--no-save"],
            input=script,
            capture_output=True,
            text=True,
            timeout=60,
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return "" if run.returncode else run.stdout.strip()
