"""Takes a publication's parts through R."""

from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Self

from fertreport.analyses.expectations import Check
from fertreport.output.publication import Publication
from fertreport.results.verdicts import Comparison
from fertreport.validation.comparison import run_check
from r_bridge import RSession


class Checking:
    """Yields each part with its comparisons, as R finishes it. If not `active`, nothing is sent to R."""

    def __init__(
        self, publication: Publication, active: bool, export: Callable[[Check], None] | None
    ) -> None:
        self.active = active
        self._checks, self._export = publication.checks, export
        # An export numbers the checks as they come, so it needs them in one order.
        self._large = publication.large_part if active and not export else None
        self._session, self._second = (RSession(publication.settings.r_timeout) for _ in range(2))
        self._thread = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._session.close()
        self._second.close()
        self._thread.shutdown()

    @property
    def versions(self) -> dict[str, str]:
        return self._session.versions | self._second.versions

    def __iter__(self) -> Iterator[tuple[Hashable, list[Comparison]]]:
        pending = None if self._large is None else self._thread.submit(self._check_large)
        for part in self._checks:
            if pending and pending.done():
                yield self._large, pending.result()
                pending = None
            if part != self._large:
                yield part, self._check(part, self._session)
        if pending:
            yield self._large, pending.result()

    def _check_large(self) -> list[Comparison]:
        """In an R of its own, so that the other parts need not wait, and its memory is given back."""
        with self._second:
            return self._check(self._large, self._second)

    def _check(self, part: Hashable, session: RSession) -> list[Comparison]:
        comparisons = []
        for check in self._checks[part]():
            if self._export:
                self._export(check)
            comparisons += run_check(check, session if self.active else None)
        return comparisons
