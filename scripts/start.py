"""`python scripts/start.py demo|test`: builds `.venv` and runs the demo or the tests, where there is no make.

It installs Python packages only. Tests that need a missing program, such as R, are skipped.
"""

import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
COMMANDS = {
    "demo": ("fertreport", "demo", "--out", "demo"),
    "test": ("pytest", "--numprocesses", "2", "--dist", "loadfile"),
}


def run_module(*arguments: str) -> int:
    return subprocess.run([PYTHON, "-m", *arguments], cwd=ROOT).returncode


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or arguments[0] not in COMMANDS:
        print("Usage: python scripts/start.py demo|test", file=sys.stderr)
        return 2
    if not PYTHON.exists():
        venv.create(ROOT / ".venv")
    return (
        run_module("ensurepip")
        or run_module("pip", "install", "--quiet", "--requirement", "requirements.lock", "--editable", ".")
        or run_module(*COMMANDS[arguments[0]])
    )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
