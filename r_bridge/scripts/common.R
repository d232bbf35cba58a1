# Helpers that every check script can use.

# Rows of an answer, named as in results.csv. `slack` is an absolute allowance for Monte Carlo error.
answer <- function(measure, term, method, statistic, value, r_function, scenario = "", slack = 0) {
  if (length(value) == 0) return(NULL)
  list2DF(lapply(
    list(scenario = scenario, measure = measure, term = as.character(term), method = method,
         statistic = statistic, value = as.numeric(value), slack = as.numeric(slack),
         r_function = r_function),
    rep_len, length(value)
  ))
}

# An estimate with its standard error.
answer_with_se <- function(measure, term, method, estimate, se, r_function, scenario = "") {
  rbind(answer(measure, term, method, "estimate", estimate, r_function, scenario),
        answer(measure, term, method, "se", se, r_function, scenario))
}

# Positions 1 to `count`, a few at a time: survey keeps a whole covariance matrix for every stratum.
in_blocks <- function(count) unname(split(seq_len(count), (seq_len(count) - 1) %/% 32))

# Years lived in each age group (women x groups), found by walking through the window month by month.
# The window runs from `start` up to but not including `stop`. Women of the same ages in it are walked once.
count_woman_years <- function(born, start, stop, edges) {
  kind <- (start - born) * 1e5 + stop - born
  first <- which(!duplicated(kind))
  start <- (start - born)[first]
  stop <- (stop - born)[first]
  groups <- length(edges) - 1
  months <- matrix(0L, length(first), groups)
  for (step in seq_len(max(stop - start, 0))) {
    age <- stop - step
    group <- findInterval(age, 12 * edges)
    woman <- which(age >= start & group >= 1 & group <= groups)
    cells <- woman + (group[woman] - 1L) * length(first)
    months[cells] <- months[cells] + 1L
  }
  (months / 12)[match(kind, kind[first]), , drop = FALSE]
}

# Events by woman and age group (women x groups).
count_by_age <- function(woman, age, women, edges) {
  groups <- length(edges) - 1
  group <- findInterval(age, edges)
  inside <- group >= 1 & group <= groups
  matrix(tabulate(woman[inside] + (group[inside] - 1) * women, women * groups), women, groups)
}

# Each woman's `months` months of observation, which stop `skip` months before her interview or before the
# close of `end` (a Gregorian "YYYY-MM", or NULL). They never reach the month of her interview.
observation_window <- function(interview, months, end, calendar_offset, skip = 0) {
  following <- interview
  if (!is.null(end)) {
    date <- as.POSIXlt(paste0(end, "-01"), tz = "UTC")
    following[] <- 12 * date$year + date$mon + 2 - calendar_offset
  }
  list(start = following - skip - months, stop = pmin(following - skip, interview))
}

births_in_window <- function(births, window) {
  rows_of(births, which(births$date >= window$start[births$mother] & births$date < window$stop[births$mother]))
}

# table[at, ] without its row names, which are slow to keep for millions of rows.
rows_of <- function(table, at) list2DF(lapply(table, `[`, at))
