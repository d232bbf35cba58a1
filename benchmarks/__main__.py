"""Runs the benchmarks named, or all, and prints a Markdown table."""

import sys
from importlib import import_module

BENCHMARKS = (
    "startup",
    "reports",
    "comparative",
    "national",
    "rates",
    "fecundability",
    "marital",
    "birth_order",
    "simulation",
)

print("| Job | fertreport | Peer | Ratio | Target |\n|---|---|---|---|---|")
for name in sys.argv[1:] or BENCHMARKS:
    for result in import_module(f"benchmarks.{name}").measure():
        target = {True: f"{result.target}: met", False: f"{result.target}: **missed**", None: ""}[result.met]
        print(f"| {result.job} | {result.ours} | {result.peer} | {result.ratio} | {target} |", flush=True)
