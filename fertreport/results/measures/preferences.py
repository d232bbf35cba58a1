"""The measures of the wish for children."""

from fertreport.results.measure import Interval, Measure
from fertreport.results.measures.standard import share, weighted

MOST = 6
COUNTS = (*map(str, range(MOST)), f"{MOST}+")
# Living children, with a current pregnancy counted.
FAMILY_SIZES = {f"{name} living": (at, at if at < MOST else 99) for at, name in enumerate(COUNTS)}

WISH = share("wish_for_children")
ASKED_WISH = weighted("women_asked_wish")
WANTS_NO_MORE = share("wants_no_more")
MARRIED_WOMEN = weighted("married_women")

IDEALS = (*COUNTS, "non_numeric")
IDEAL = share("ideal_children_share")
ASKED_IDEAL = weighted("women_asked_ideal")
MEAN_IDEAL = Measure("ideal_children", "children", ("mean",), 1, 1, Interval.LOG)
NUMERIC_IDEAL = weighted("women_with_ideal")
MARRIED_MEAN_IDEAL = Measure("married_ideal_children", "children", ("mean",), 1, 1, Interval.LOG)
MARRIED_NUMERIC_IDEAL = weighted("married_women_with_ideal")

PLANNING_MONTHS = 60
ORDERS = {"order 1": (1, 1), "order 2": (2, 2), "order 3": (3, 3), "order 4+": (4, 99)}
AGES_AT_BIRTH = (
    {"<20": (0, 19)} | {f"{a}-{a + 4}": (a, a + 4) for a in range(20, 45, 5)} | {"45-49": (45, 99)}
)
PLANNING = share("planning_status", "births")
PLANNED_BIRTHS = weighted("births_and_pregnancies", "births")
