# Marital fertility: who is counted, the rates under the sample design, and the matrices of misreporting.
# The models are in marital/. Equation numbers are those of Verma, Nath and Dwivedi.

include("marital/matrices.R")
include("marital/models.R")

recompute_weighted <- function(data, settings) {
  ages <- age_groups(data, settings)
  wives <- last_year(data, ages)
  union <- since_union(data, settings, ages)
  bind_rows(
    each_grouping(data, function(d) {
      list(last_year_rows(d, wives, ages, settings), if (!is.null(union)) union_rows(d, union, ages, settings))
    }),
    matrix_rows(data, settings, ages)
  )
}

# `seed` serves the Metropolis chain.
recompute_models <- function(data, settings, seed) {
  ages <- age_groups(data, settings)
  wives <- last_year(data, ages)
  matrices <- misreporting_matrices(data, settings, ages)
  each_group(data, function(group) {
    by_age <- function(women) c(tally_by(women[group$rows], rep(1L, length(group$rows)), 1, wives$age[group$rows], ages$count))
    model_rows(group, by_age(wives$copies), by_age(wives$copies * wives$gave_birth), ages, matrices, settings, seed)
  })
}

# ---- Ages ----

# A table that cannot be pooled into five-year groups keeps those of its own that they overlap.
age_groups <- function(data, settings) {
  edges <- seq(settings$marital$ages[1], settings$marital$ages[2] + 1, by = 5)
  if (data$kind == "counts") {
    own <- data$edges
    overlapping <- which(own[-1] > edges[1] & head(own, -1) < max(edges))
    if (length(overlapping) == 0) return(schedule_of(own))
    own <- own[c(overlapping, max(overlapping) + 1)]
    pooled <- c(own[1], edges[edges > own[1] & edges < max(own)], max(own))
    edges <- if (all(pooled %in% own)) pooled else own
  }
  schedule_of(edges)
}

# Each age group's rate and each total is a column of `sums`, which holds the coefficients of the rates.
schedule_of <- function(edges) {
  first <- head(edges, -1)
  labels <- edge_terms(edges)
  totals <- cbind(diff(edges))
  terms <- c(labels, "")
  if (20 %in% first && first[1] < 20 && sum(first >= 20) > 1) {
    totals <- cbind(totals, diff(edges) * (first >= 20))
    terms <- c(terms, paste0("20-", max(edges) - 1))
  }
  is_total <- seq_along(terms) > length(first)
  list(edges = edges, count = length(first), labels = labels, terms = terms, is_total = is_total,
       measures = ifelse(is_total, "tmfr", "asmfr"), sums = cbind(diag(length(first)), totals))
}

# 0 outside the groups.
group_of_age <- function(age, ages) findInterval(age, ages$edges) %% (ages$count + 1)

# The flags that each rate and total (columns) takes from the bases of its age groups (groups x ages).
base_flags <- function(bases, ages, limits, ...) {
  used <- ages$sums > 0
  among_seen <- function(condition) (bases > 0 & condition) %*% used > 0
  too_few <- among_seen(bases < limits[1])
  marks <- lapply(list(...), among_seen)
  found <- do.call(flags, c(
    list(flag_if(too_few, "too-few-cases"), flag_if(among_seen(bases < limits[2]) & !too_few, "few-cases"),
         flag_if((bases == 0) %*% used > 0, "incomplete")),
    unname(Map(flag_if, marks, names(marks)))
  ))
  replace(found, !among_seen(TRUE), "no-exposure")
}

# ---- Rates under the design ----

# Each rate and total, from cells x ages. A total has an error if any of its rates rests on two clusters.
weighted_schedule <- function(d, births, bases, ages) {
  rates <- ratios(d, births, bases)
  used <- ages$sums > 0
  rate <- replace(rates$estimate, is.na(rates$estimate), 0)
  estimate <- replace(rate %*% ages$sums, rates$denominator %*% used == 0, NA)
  se <- sqrt(pmax(design_variance(d, rates$scores %*% ages$sums), 0))
  se[(rates$clusters > 1) %*% used == 0] <- NA
  pooled <- ratios(d, bases %*% used, bases %*% used)
  list(rate = rate, by_age = rates$denominator, estimate = estimate, se = se, base = pooled$denominator,
       df = pooled$df, clusters = pooled$clusters)
}

design_flags <- function(found, own, settings) {
  flags(own, flag_if(found$base > 0 & is.na(found$se), "one-cluster"), cluster_flag(found$clusters, settings))
}

by_column <- function(d, values) matrix(values, d$count, length(values), byrow = TRUE)

# Each record's age group (0 unless she is married), and whether she gave birth in months 1 to 12 before the interview.
last_year <- function(data, ages) {
  women <- data$women
  age <- group_of_age(women$age, ages)
  if (data$kind == "counts") return(list(age = age, copies = data$copies[women$cluster], gave_birth = women$births > 0))
  months_ago <- women$interview[data$births$mother] - data$births$date
  gave_birth <- tabulate(data$births$mother[months_ago >= 1 & months_ago <= 12], nrow(women)) > 0
  list(age = age * women$married, copies = rep(1, nrow(women)), gave_birth = gave_birth)
}

last_year_rows <- function(d, wives, ages, settings) {
  used <- ages$sums > 0
  n <- tally_by(wives$copies, d$codes, d$count, wives$age, ages$count)
  y <- tally_by(wives$copies * wives$gave_birth, d$codes, d$count, wives$age, ages$count)
  found <- weighted_schedule(d, cell_tally(d, NULL, wives$age * wives$gave_birth, ages$count),
                             cell_tally(d, NULL, wives$age, ages$count), ages)
  women <- n %*% used
  marks <- design_flags(found, base_flags(n, ages, settings$limits$women, boundary = y == 0 | y == n), settings)

  # An age group's rate is a share of its women, and a total is a sum of rates.
  on_scale <- function(scale) {
    design_limits(found$estimate, found$se, found$df, scale, settings, women, by_column(d, colSums(ages$sums)))
  }
  limits <- Map(ifelse, list(by_column(d, ages$is_total)), on_scale("log"), on_scale("logit"))
  simple <- pmax(found$rate * (1 - found$rate), 0) * rowSums(found$by_age) / found$by_age / (rowSums(n) - 1)
  deft <- found$se / sqrt(replace(simple, !is.finite(simple), 0) %*% ages$sums^2)
  deft[(y > 0 & y < n) %*% used == 0] <- NA
  list(
    rows(d, "women", ages$terms, "count", women, r_function = "tabulate"),
    rows(d, "births", ages$terms, "count", y %*% used, r_function = "tabulate"),
    rows(d, "women", ages$terms, "design", found$base, n = women),
    rows(d, ages$measures, ages$terms, "design", found$estimate, found$se, setNames(limits, c("lower", "upper")),
         women, marks, "rho=1"),
    rows(d, paste0(ages$measures, "_deft"), ages$terms, "design", deft, n = women, flags = marks, scenario = "rho=1")
  )
}

# Each woman's births and years by age, from the month of her first union on. NULL if the data cannot give them.
since_union <- function(data, settings, ages) {
  women <- data$women
  if (data$kind != "survey" || is.null(women[["marriage"]])) return(NULL)
  window <- window_of_rates(data, settings)
  if (!window_is_recorded(data, window)) return(NULL)
  # The usual loss at the oldest ages, in a window of up to five years before the interview, is not marked.
  is_current <- is.null(settings$rates[["end"]]) && max(women$interview - window$start) <= 60
  truncated <- age_coverage(women, window, ages$edges)[[if (is_current) "below" else "truncated"]]
  window$start <- pmin(pmax(window$start, women$marriage), window$stop)
  window$start[is.na(window$start)] <- window$stop[is.na(window$start)]
  births <- births_in_window(data$births[c("mother", "date")], window)
  age <- (births$date - women$born[births$mother]) %/% 12
  list(births = count_by_age(births$mother, age, nrow(women), ages$edges),
       years = count_woman_years(women$born, window$start, window$stop, ages$edges), truncated = truncated)
}

union_rows <- function(d, union, ages, settings) {
  used <- ages$sums > 0
  by_age <- round(12 * unweighted(d, union$years)) / 12
  years <- by_age %*% used
  found <- weighted_schedule(d, cell_totals(d, union$births), cell_totals(d, union$years), ages)
  cut_short <- flag_if(years > 0 & by_column(d, union$truncated %*% used > 0), "truncated")
  marks <- design_flags(found, flags(base_flags(by_age, ages, settings$limits$woman_years), cut_short), settings)
  limits <- design_limits(found$estimate, found$se, found$df, "log", settings, years, by_column(d, colSums(ages$sums)))

  totals <- ages$is_total
  per_year <- ifelse(found$by_age > 0, 1 / found$by_age, 0)
  residuals <- (union$births * per_year[d$codes, , drop = FALSE] -
                  union$years * (found$rate * per_year)[d$codes, , drop = FALSE]) %*% ages$sums[, totals, drop = FALSE]
  simple <- unweighted(d, d$weight * residuals^2) * c(unweighted(d, d$weight)) / (tabulate(d$codes, d$count) - 1)
  # Women who all share one rate leave only rounding noise to divide by.
  deft <- ifelse(simple > 1e-14 * found$estimate[, totals]^2, found$se[, totals] / sqrt(simple), NA)
  list(
    rows(d, ages$measures, ages$terms, "since_union", found$estimate, found$se, limits, years, marks, "rho=1"),
    rows(d, "tmfr_deft", ages$terms[totals], "since_union", deft, n = years[, totals], flags = marks[, totals],
         scenario = "rho=1"),
    rows(d, "exposure", ages$terms, "since_union", found$base, n = years)
  )
}

# ---- One simulated sample, whose age groups are a year wide ----

check_sample <- function(women, births, rho, confidence, draws, seed) {
  ages <- schedule_of(20 + seq(0, length(women)))
  settings <- list(confidence = confidence, limits = list(women = c(0, 0)), marital = list(draws = draws, prior = "theorem"))
  bind_rows(model_rows(WHOLE, women, births, ages, uniform_matrices(rho, ages$count), settings, seed))
}
