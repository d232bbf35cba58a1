"""Which R is installed, and which rpy2 works with it. Run as a script, it prints that requirement."""

import os
import re
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

# From some release after 3.6.3, rpy2 calls R_getVar, which R gained in 4.5.
FIRST_R_FOR_CURRENT_RPY2 = (4, 5)


def find_r() -> str | None:
    if home := os.environ.get("R_HOME"):
        return shutil.which("R", path=Path(home) / "bin")
    if os.name == "nt" and not shutil.which("R") and find_spec("rpy2"):
        # R's Windows installer records its folder in the registry and leaves PATH alone.
        from rpy2.situation import get_r_home

        home = get_r_home()
        return shutil.which("R", path=Path(home) / "bin") if home else None
    return shutil.which("R")


def r_version() -> tuple[int, ...] | None:
    if (program := find_r()) is None:
        return None
    try:
        run = subprocess.run([program, "--version"], capture_output=True, text=True, timeout=30, check=False)
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.search(r"version (\d+)\.(\d+)\.(\d+)", run.stdout + run.stderr)
    return tuple(map(int, found.groups())) if found else None


def rpy2_requirement(version: tuple[int, ...] | None) -> str:
    return "rpy2==3.5.17" if version and version < FIRST_R_FOR_CURRENT_RPY2 else "rpy2>=3.6"


if __name__ == "__main__":
    print(rpy2_requirement(r_version()))
