"""The measures of the start of childbearing, the months after a birth, and its end."""

from fertreport.results.measure import Interval, Measure
from fertreport.results.measures.standard import share, weighted

TEENAGES = {str(age): (age, age) for age in range(15, 20)}
TEENAGE_MOTHERS = share("teenage_mothers")
FIRST_PREGNANCY = share("pregnant_with_first_child")
BEGUN_CHILDBEARING = share("begun_childbearing")
PREGNANCY_LOSS = share("teenage_pregnancy_loss")
EVER_PREGNANT = share("teenage_ever_pregnant")
TEENAGERS = weighted("teenagers")

MONTHS_AFTER = 36
MONTHS_SINCE_BIRTH = {f"{low}-{low + 1}": (low, low + 1) for low in range(0, MONTHS_AFTER, 2)}
MOTHERS_AGES = {"15-29": (15, 29), "30-49": (30, 49)}
AMENORRHOEIC = share("amenorrhoeic", "births")
ABSTAINING = share("abstaining", "births")
INSUSCEPTIBLE = share("insusceptible", "births")
RECENT_BIRTHS = weighted("recent_births", "births")
# The median months for which each of those states lasts.
DURATIONS = {
    state: Measure(f"months_{state.name}", "months", ("median",), 1, 1, Interval.OWN)
    for state in (AMENORRHOEIC, ABSTAINING, INSUSCEPTIBLE)
}

MENOPAUSE_AGES = {"30-34": (30, 34), "35-39": (35, 39)} | {
    f"{a}-{a + 1}": (a, a + 1) for a in range(40, 50, 2)
}
MENOPAUSAL = share("menopausal")
OLDER_WOMEN = weighted("women_30_to_49")
