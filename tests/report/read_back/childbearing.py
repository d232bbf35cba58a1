from dataclasses import replace

from tests.report.read_back.reading import Named, Rules, error_line, number_in, percent, total

RULES = Rules()
TEENAGERS = {
    "live birth": "teenage_mothers",
    "are mothers": "teenage_mothers",
    "first child": "pregnant_with_first_child",
    "begun childbearing": "begun_childbearing",
    "lost a pregnancy": "teenage_pregnancy_loss",
    "ever been pregnant": "teenage_ever_pregnant",
}


def teenage_measure(text):
    return next((measure for words, measure in TEENAGERS.items() if words in text), None)


@RULES.table("^Childbearing among women aged 15-19")
def teenagers(cell):
    age = number_in(cell.stub)
    return percent(teenage_measure(cell.head), age) if cell.spanner else total("teenagers", age)


@RULES.table("^Amenorrhoea, abstinence and insusceptibility")
def after_a_birth(cell):
    if cell.stub.startswith("Median"):
        return Named(f"months_{cell.head.lower()}", "", "median")
    months = number_in(cell.stub)
    return percent(cell.head.lower(), months) if cell.spanner else total("recent_births", months)


@RULES.table("^Median duration")
def durations(cell):
    return Named(f"months_{cell.head.lower()}", number_in(cell.stub), "median")


@RULES.table("^Menopause")
def menopause(cell):
    ages = number_in(cell.stub)
    return total("women_30_to_49", ages) if cell.head == "Number of women" else percent("menopausal", ages)


@RULES.table("^Sampling errors")
def errors(cell):
    if measure := teenage_measure(cell.stub):
        return error_line(cell, percent(measure), total("teenagers"))
    if cell.stub.startswith("Menopausal"):
        return error_line(cell, percent("menopausal"), total("women_30_to_49"))
    if cell.head == "N":
        return replace(total("recent_births"), part="n")
    states = {"amenorrhoea": "amenorrhoeic", "abstinence": "abstaining", "insusceptibility": "insusceptible"}
    return error_line(
        cell, Named(f"months_{states[cell.stub.split()[-1]]}", "", "median"), total("recent_births")
    )
