from tests.report.read_back.reading import TOTAL, Named, Rules, number_in, part_of

RULES = Rules()
SAMPLES = {"Women who conceived": "ml", "Recent marriages": "censored"}
METHODS = {
    "Geometric": "geometric",
    "Moments": "moments",
    "Maximum likelihood": "ml",
    "Empirical Bayes": "bayes",
    "Censored (recent marriages)": "censored",
}
SYMBOLS = {"θ": "theta", "s": "shape", "α": "alpha", "β": "beta", "Log-likelihood": "loglik"}
REMOVED = {
    "not currently married": "not-married",
    "no birth yet": "not-conceived",
    "conceived more than": "early-conception",
    "married more than": "early-marriage",
    "married too recently": "no-exposure",
    "before marriage": "premarital",
    "waited": "long-wait",
}
COUNTED = {"All women": "all", "Women analysed": "kept", "Of whom still waiting": "waiting"}
TESTS = {
    "likelihood ratio": ("lr", ""),
    "score": ("score", ""),
    "Pearson": ("goodness_of_fit", ""),
    "by age at marriage": ("between_ages", ""),
    "by residence": ("between_groups", "v025"),
}


@RULES.table("^Selection of women")
def selection(cell):
    if cell.stub in COUNTED:
        return Named("women", COUNTED[cell.stub], SAMPLES[cell.head])
    return Named(
        "removed", next(term for words, term in REMOVED.items() if words in cell.stub), SAMPLES[cell.head]
    )


@RULES.table("by method of estimation")
def by_method(cell):
    method = METHODS[cell.stub]
    if cell.head == "θ, whole sample":
        return Named("theta", "", method, group=TOTAL)
    part = "n" if cell.head == "Women" else part_of(cell)
    return Named(SYMBOLS.get(cell.head, "theta"), "", method, part=part)


@RULES.table("at each age at marriage")
def groups_by_age(cell):
    return Named("theta", cell.head, SAMPLES[cell.spanner])


@RULES.table("^Pace of first conceptions")
def by_age_or_group(cell):
    ages = number_in(cell.stub)
    if cell.head == "Mean wait":
        return Named("mean_wait", ages, "observed")
    method = {"Moments": "moments", "Bayes": "bayes"}.get(cell.head) or SAMPLES[cell.spanner]
    return Named("theta", ages, method, part="n" if cell.head == "Women" else part_of(cell))


@RULES.table("^Tests of the model")
def tests(cell):
    measure, term = next(found for words, found in TESTS.items() if words in cell.stub)
    return Named(measure + {"Statistic": "", "DF": "_df", "p": "_p"}[cell.head], term, SAMPLES[cell.spanner])


@RULES.table("^Observed and expected")
def waits(cell):
    # A sample's last class may be wider than the stub's, and is then named beside it.
    months = (
        cell.words[-1] if cell.words and cell.words[-1] and cell.spanner == "Recent marriages" else cell.stub
    )
    return Named(cell.head.lower(), months, SAMPLES[cell.spanner])


@RULES.table("^Parameter estimates")
def parameters(cell):
    if cell.stub.startswith("Correlation"):
        return Named("correlation", "theta x shape", SAMPLES[cell.heading])
    return Named(SYMBOLS[cell.stub], "", SAMPLES[cell.heading], part=part_of(cell))
