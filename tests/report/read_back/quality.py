from tests.report.read_back.reading import Named, Rules, number_in, part_of

RULES = Rules()


@RULES.table("^Indices of age heaping")
def heaping(cell):
    part = "n" if cell.head == "Women" else part_of(cell)
    return Named(cell.spanner.partition(",")[0].lower(), "", "design", part=part)


@RULES.table("^Births by calendar year")
def by_year(cell):
    year = number_in(cell.stub)
    if cell.spanner == "Births":
        return Named("births_in_year", year, "design", part="n" if cell.head == "Unweighted" else "estimate")
    return Named(
        "sex_ratio" if cell.spanner.startswith("Boys") else "year_ratio", year, "design", part=part_of(cell)
    )


@RULES.table("^Sex ratio at birth")
def sex_ratio(cell):
    return Named("sex_ratio", "", "design", part="n" if cell.head == "Births" else part_of(cell))


@RULES.table("reported minus rebuilt age")
def gaps(cell):
    if cell.head == "Women":
        return Named("age_gap", "0", "share", part="n")
    return Named("age_gap", cell.head.split()[0], "share", scale=100)
