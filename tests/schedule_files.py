"""Made-up tables of rates by age and birth order."""

import numpy as np

from fertreport.estimators.birth_order.curves import Wald

AGES = np.arange(12, 56)
TOTALS = (0.85, 0.65, 0.25, 0.08, 0.04)
ORDERS = ("1", "2", "3", "4", "5+")


def made_up_rates(level=1.0, delay=0.0):
    """Orders × ages, rounded as the Human Fertility Database rounds."""
    curves = [c * Wald(900, 25 + 2 * at + delay).density(AGES + 0.5) for at, c in enumerate(TOTALS)]
    return np.round(level * np.array(curves), 5)


def long_lines(rates, before="", after=""):
    return [
        f"{before}{age},{order},{rate:.8g}{after}"
        for order, row in zip(ORDERS, rates, strict=False)
        for age, rate in zip(AGES, row, strict=True)
    ]


def write_lines(path, header, lines):
    path.write_text("\n".join([header, *lines]) + "\n", encoding="utf-8")
    return path


def write_hfd(path, columns, blocks, open_ages=True):
    """`blocks` maps (code, year) to columns × ages."""
    labels = ["12-", *AGES[1:-1], "55+"] if open_ages else AGES
    lines = [
        f"{code}  {year}  {label:>4}  " + "  ".join(f"{value:.5f}".replace("nan", ".") for value in row)
        for (code, year), values in blocks.items()
        for label, row in zip(labels, np.transpose(values), strict=True)
    ]
    return write_lines(path, f"Made-up data\nLast modified: 01/01/2020\nCode Year Age {columns}", lines)


def write_by_order(path, prefix, blocks, open_ages=True):
    names = " ".join(prefix + order.replace("+", "p") for order in ORDERS)
    with_total = {key: [values.sum(0), *values] for key, values in blocks.items()}
    return write_hfd(path, f"{'Total' if prefix == 'B' else prefix} {names}", with_total, open_ages)
