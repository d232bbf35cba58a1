"""`python -m tests.mutants [WORD …]`: plants each bug whose area or name holds a word, or else all."""

import os
import sys
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.mutants.catalogue import all_mutants
from tests.mutants.runner import CAUGHT, Runner


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--jobs", type=int, default=min(os.cpu_count() or 1, 4))
    arguments = parser.parse_args()
    chosen = [each for each in all_mutants() if any(word in str(each) for word in arguments.words or [""])]
    caught = []
    with TemporaryDirectory(prefix="mutants-") as folder, ThreadPoolExecutor(arguments.jobs) as threads:
        outcomes = threads.map(Runner(Path(folder)).judge, chosen)
        for mutant, (outcome, remark) in zip(chosen, outcomes, strict=True):
            print(f"{outcome}  {mutant} ({remark})", flush=True)
            caught += [mutant] if outcome == CAUGHT else []
    by_tests = sum(bool(each.trial.test) for each in caught)
    print(f"Caught {len(caught)} of {len(chosen)}: {len(caught) - by_tests} by R, {by_tests} by a test.")
    return 0 if chosen and len(caught) == len(chosen) else 1


if __name__ == "__main__":
    sys.exit(main())
