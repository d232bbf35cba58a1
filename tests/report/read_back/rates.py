from tests.report.read_back.reading import PARTS, Named, Rules

RULES = Rules()
PER_THOUSAND = {"asfr": 1000, "gfr": 1000}


def rate(stub, part="estimate"):
    measure, term = ("asfr", stub) if stub[0].isdigit() else (stub.lower(), "")
    return Named(measure, term, "ratio", part=part, scale=PER_THOUSAND.get(measure, 1))


@RULES.table("^Age-specific and total fertility rates")
def current(cell):
    return rate(cell.stub, "estimate" if cell.head == "Rate" else PARTS[cell.head])


@RULES.table("^Age-specific fertility rates per 1,000 women")
def by_group(cell):
    return rate(cell.head)
