"""Where in time a survey's current rates stand."""

from fertreport.analyses.earlier import Fieldwork
from fertreport.analyses.window import current_months
from fertreport.results.details.trends import RatePeriod
from fertreport.results.details.window import CurrentPeriod
from fertreport.results.months import century_month, year_span
from fertreport.settings.rates import RatesSettings


def window_end(rates: RatesSettings, fieldwork: Fieldwork | None) -> int | None:
    """That of the window of a woman who was interviewed in the middle of fieldwork."""
    if rates.end:
        return int(century_month(*map(int, rates.end.split("-"))))
    return fieldwork.middle - 1 if fieldwork else None


def rate_period(rates: RatesSettings, fieldwork: Fieldwork | None) -> RatePeriod:
    months, end = current_months(rates), window_end(rates, fieldwork)
    years = year_span(fieldwork.first - months, fieldwork.last - 1) if fieldwork else ""
    name = CurrentPeriod(months, years, end if rates.end else None).name
    return RatePeriod(name, None if end is None else 1900 + (end - months / 2) / 12)
