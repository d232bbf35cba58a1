"""The language of `where` and of an office's own indicators. `docs/groups.md` gives its grammar."""

from fertreport.readers.conditions.evaluation import amounts, meets, truths
from fertreport.readers.conditions.parsing import parse_amount, parse_condition
from fertreport.readers.conditions.tree import Expression

__all__ = ["Expression", "amounts", "meets", "parse_amount", "parse_condition", "truths"]
