"""The columns of an office's own shares and means."""

from dataclasses import dataclass

import numpy as np

from fertreport.errors import InputError
from fertreport.estimators.arrays import Vector
from fertreport.readers.conditions import parse_amount, parse_condition
from fertreport.readers.source import Source
from fertreport.readers.survey.questions.rules import RESERVED, Columns, Stated
from fertreport.settings.study import Study


@dataclass(frozen=True)
class OwnRule:
    value: Stated
    among: Stated | None

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self.value.columns, *(self.among.columns if self.among else ()))

    def read(self, columns: Columns) -> Vector:
        """Each woman's value, and NaN if she is not in the denominator."""
        values = self.value.read(columns)
        if self.among:
            values = np.where(self.among.read(columns) == 1, values, np.nan)
        if not self.value.is_condition:
            self._refuse_reserved_codes(columns, values)
        return values

    def _refuse_reserved_codes(self, columns: Columns, values: Vector) -> None:
        """A few 98s among numbers under 50 would wreck a mean, and a file need not label them."""
        for name in self.value.columns:
            used = np.unique(columns[name].keep(~np.isnan(values)).numbers())
            ordinary = used[~np.isin(used, RESERVED)]
            codes = used[np.isin(used, RESERVED) & (used > 1.5 * ordinary.max(initial=0))]
            if len(codes) and len(ordinary):
                listed = ", ".join(f"{code:.0f}" for code in codes)
                raise InputError(
                    self.value.expression.place,
                    f"column {name} holds {listed}, far above its other values, as codes for no answer are.",
                    f"Add missing = [{listed}] to the indicator.",
                )


def own_rules(source: Source, study: Study) -> dict[str, OwnRule]:
    rules = {}
    for name, own in study.indicators.items():
        place, missing = f"setting indicators.{name}", (*study.survey.missing, *own.missing)
        value = (
            Stated(parse_condition(own.share, f"{place}.share"), True, missing)
            if own.share
            else Stated(parse_amount(own.mean or "", f"{place}.mean"), False, missing)
        )
        among = Stated(parse_condition(own.among, f"{place}.among"), True, missing) if own.among else None
        for each in filter(None, (value, among)):
            each.expression.columns_in(source)
        rules[name] = OwnRule(value, among)
    return rules
