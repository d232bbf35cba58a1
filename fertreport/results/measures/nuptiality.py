"""The measures of marriage."""

from fertreport.results.measures.exact_age import EventMeasures
from fertreport.results.measures.standard import share, weighted

UNION_STATUSES = ("never_married", "in_union", "formerly")

MARITAL_STATUS = share("marital_status")
UNION_STATUS = share("union_status")
STATUS_WOMEN = weighted("status_women")

FIRST_MARRIAGE = EventMeasures.named("first_marriage")

MARRIED_BEFORE_15 = share("married_before_15")
MARRIED_BEFORE_18 = share("married_before_18")
YOUNG_WOMEN = weighted("women_20_to_24")
