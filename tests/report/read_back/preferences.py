from tests.report.read_back.reading import Named, Rules, error_line, number_in, percent, total

RULES = Rules()
WISHES = {
    "Another soon": "soon",
    "Another later": "later",
    "Another, unsure when": "unsure_when",
    "Undecided": "undecided",
    "No more": "no_more",
    "Sterilised": "sterilised",
    "Cannot conceive": "infecund",
    "Missing": "missing",
}
PLANNING = {"Wanted then": "then", "Wanted later": "later", "Not wanted": "not_at_all", "Missing": "missing"}


def living(cell):
    return f"{cell.head} living" if number_in(cell.head) else ""


def within(part, category):
    return f"{part}: {category}" if part else category


@RULES.table("^Wish for more children")
def wishes(cell):
    if cell.stub == "Number of women":
        return total("married_women", living(cell))
    return percent("wish_for_children", within(living(cell), WISHES[cell.stub]))


@RULES.table("who want no more children")
def no_more(cell):
    return percent("wants_no_more", living(cell))


@RULES.table("^Ideal number of children")
def ideal(cell):
    married = "married_" if cell.heading.startswith("Currently married") else ""
    if cell.stub == "Mean ideal number":
        return Named(f"{married}ideal_children", living(cell), "mean")
    if cell.stub == "Number of women":
        return total(f"{married}women_with_ideal" if cell.heading else "women_asked_ideal", living(cell))
    return percent("ideal_children_share", within(living(cell), number_in(cell.stub) or "non_numeric"))


@RULES.table("^Mean ideal number")
def mean_ideal(cell):
    ages = number_in(cell.stub)
    return (
        total("women_with_ideal", ages)
        if cell.head == "Number of women"
        else Named("ideal_children", ages, "mean")
    )


@RULES.table("^Planning status")
def planning(cell):
    part = f"order {cell.stub}" if cell.heading == "Birth order" else number_in(cell.stub)
    if cell.head == "Number of births":
        return total("births_and_pregnancies", part)
    return percent("planning_status", within(part, PLANNING[cell.head]))


@RULES.table("^Sampling errors")
def errors(cell):
    if "no more" in cell.stub:
        return error_line(cell, percent("wants_no_more"), total("married_women"))
    married = "married_" if "married" in cell.stub else ""
    return error_line(
        cell, Named(f"{married}ideal_children", "", "mean"), total(f"{married}women_with_ideal")
    )
