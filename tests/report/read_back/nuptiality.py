from tests.report.read_back.reading import Named, Rules, error_line, exact_ages, number_in, percent, total

RULES = Rules()


@RULES.table("^Marital status")
def status(cell):
    ages = number_in(cell.stub)
    prefix = f"{ages}: " if ages else ""
    if cell.head == "Number of women":
        return total("status_women", ages)
    if cell.head == "Married or living together":
        return percent("union_status", f"{prefix}in_union")
    return percent("marital_status", prefix + cell.head.lower().replace(" ", "_"))


@RULES.table("^Age at first marriage")
def first_marriage(cell):
    return exact_ages(cell, "first_marriage", "first_marriage_women")


@RULES.table("^Median age at first marriage")
def median(cell):
    return Named("age_at_first_marriage", cell.head, "median")


@RULES.table("^Women aged 20-24 who married")
def early(cell):
    return percent(f"married_before_{cell.head[-2:]}") if cell.spanner else total("women_20_to_24")


@RULES.table("^Sampling errors")
def errors(cell):
    if cell.stub.startswith("Median"):
        ages = cell.stub[-5:]
        return error_line(
            cell, Named("age_at_first_marriage", ages, "median"), total("first_marriage_women", ages)
        )
    return error_line(cell, percent(f"married_before_{cell.stub[-2:]}"), total("women_20_to_24"))
