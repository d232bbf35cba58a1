"""Estimation alone on a survey the size of India's, and how it grows with women and groups."""

from collections.abc import Iterator

from benchmarks.measuring import Result
from benchmarks.national_files import DATA_ONLY, national_file
from benchmarks.processes import Usage

RATES = ("--only", "rates", *DATA_ONLY)


def measure() -> Iterator[Result]:
    with national_file() as narrow:
        rates = narrow.run(*RATES, repeats=3)
        yield narrow.result("Rates, 36 states", rates, 0.5, 1.5)
        trends = narrow.run("--only", "rates,trends", *DATA_ONLY, repeats=3)
        added = Usage(trends.seconds - rates.seconds, trends.gigabytes)
        yield narrow.result("What trends add to that", added, 0.5, None)
        yield narrow.result("Every analysis, data files only", narrow.run("--by", "v024", *DATA_ONLY), 3, 2)
        with national_file("--filler", "5000") as wide:
            yield narrow.result("Rates, 36 states, wide file", wide.run(*RATES), 1, 1.5)
        with national_file("--states", "707") as districts:
            yield narrow.result("Rates, 707 districts", districts.run(*RATES), 1, 2)
    with national_file("--fuller") as fuller:
        yield fuller.result(
            "A bare run by three characteristics, data files only", fuller.run(*DATA_ONLY), 2, 3
        )
    yield _tenfold("women", ("--copies", "9"), ("--copies", "90"))
    yield _tenfold("groups", ("--states", "36"), ("--states", "360"))


def _tenfold(what: str, *sizes: tuple[str, ...]) -> Result:
    times = []
    for arguments in sizes:
        with national_file(*arguments) as file:
            times.append(file.run("--by", "v024", *DATA_ONLY).seconds)
    small, large = times
    return Result(
        f"Every analysis, ten times the {what}",
        f"{large:.1f} s",
        f"a tenth: {small:.1f} s",
        f"{large / small:.1f} × the time",
        "≤ 10 ×",
        large <= 10 * small,
    )
