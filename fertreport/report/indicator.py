"""The key indicators that a chapter offers to the front page, the fact sheets and the index."""

from dataclasses import dataclass

from fertreport.report.marks import Unit
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.rows import Estimate, Results


@dataclass(frozen=True)
class Indicator:
    """`label` and `unit` are plain words: "Total fertility rate", "children per woman".

    `base` is what its limits on sample size count. A `headline` is printed large on the front page.
    """

    label: str
    unit: str
    measure: Measure
    term: str = ""
    method: str | None = None
    scenario: str = ""
    base: Unit = "women"
    headline: bool = False

    def row(self, results: Results, group: Group) -> Estimate | None:
        return results.get(group, self.measure, self.term, self.method, self.scenario)
