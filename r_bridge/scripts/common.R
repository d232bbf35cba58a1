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

# Weighted cluster totals of a domain, with a row of zeros for each cluster outside it.
#   values: a matrix with named columns and one row for each of `women`
#   women:  weight, cluster, stratum
#   strata: stratum, clusters (sampled in all), population (NA unless drawn without replacement)
cluster_totals <- function(values, women, strata) {
  totals <- rowsum(values * women$weight, women$cluster, reorder = FALSE)
  stratum <- women$stratum[!duplicated(women$cluster)]
  outside <- strata$clusters - tabulate(match(stratum, strata$stratum), nrow(strata))
  totals <- rbind(totals, matrix(0, sum(outside), ncol(totals)))
  rownames(totals) <- NULL
  data.frame(totals, stratum = c(stratum, rep(strata$stratum, outside)))
}

# A survey design whose units are those cluster totals. It gives any ratio of totals the same variance
# as a design on the women would. Strata that hold none of the domain add nothing and are left out.
totals_design <- function(totals, strata) {
  options(survey.lonely.psu = "adjust")
  if (nrow(totals) == 1) {
    # svydesign refuses a single unit. An empty one in a stratum of its own changes no ratio.
    totals[2, ] <- 0
    totals$stratum[2] <- -1
    strata <- rbind(strata, transform(strata, stratum = -1))
  }
  at <- match(totals$stratum, strata$stratum)
  fraction <- NULL
  if (!anyNA(strata$population)) {
    # With this sampling fraction survey gives Bhattacharyya's variance, which divides by F - 1.
    f <- strata$clusters[at]
    fraction <- 1 - (f - 1) / f * ifelse(f == 1, 0, 1 - (f - 1) / (strata$population[at] - 1))
  }
  # Each row is its own unit, so it lies in one stratum. Checking that would build a clusters x strata table.
  survey::svydesign(ids = ~1, strata = ~stratum, weights = rep(1, nrow(totals)), fpc = fraction,
                    data = totals, check.strata = FALSE)
}

# survey's totals of `columns`, with their covariance. Versions of survey centre a stratum's only
# cluster differently. Giving it a partner at the mean of all clusters yields (t - mean)^2 in any version.
survey_totals <- function(totals, strata, columns, all_clusters) {
  sums <- colSums(totals[columns])
  lonely <- strata$stratum[strata$clusters == 1 & is.na(strata$population)]
  if (length(lonely) > 0) {
    partners <- totals[rep(1, length(lonely)), ]
    partners[columns] <- as.list(sums / all_clusters)
    partners$stratum <- lonely
    totals <- rbind(totals, partners)
  }
  estimated <- survey::svytotal(reformulate(columns), totals_design(totals, strata))
  estimated[] <- sums
  estimated
}

# svyratio goes through the strata twice for each ratio, which is too slow for a national sample.
has_many_strata <- function(design) length(unique(design$strata[, 1])) > 100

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
