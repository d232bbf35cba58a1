from tests.report.read_back.reading import Rules, error_line, part_of, percent, total

RULES = Rules()
NAME = "secondary_schooling"


@RULES.table("^Women aged 20-24 with secondary")
def schooling(cell):
    return (
        total("women", NAME) if cell.head == "Number of women" else percent("share", NAME, part=part_of(cell))
    )


@RULES.table("^Sampling errors")
def errors(cell):
    return error_line(cell, percent("share", NAME), total("women", NAME))
