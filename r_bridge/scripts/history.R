# Rates by period, children ever born, intervals and first births, recomputed from dates.

include("history/comparisons.R")
include("history/intervals.R")

recompute_past_rates <- function(data, settings) list(period_rows(data, settings), current_rows(data, settings))

recompute_families <- function(data, settings) {
  is_whole <- is.null(data[["history_months"]])
  edges <- five_year_edges(settings)
  terms <- unique(c(edge_terms(edges), age_terms(edges[1], max(edges))))
  first <- which(!duplicated(data$births$mother))
  age <- (data$births$date[first][match(seq_len(nrow(data$women)), data$births$mother[first])] - data$women$born) %/% 12
  list(if (is_whole) list(family_rows(data, settings, edges, terms), interval_rows(data, settings)),
       if (is_whole || data$first_births_known) {
         exact_age_rows(data, settings, "first_birth", age, women = "women", counted = if (is_whole) terms)
       })
}

# As far back as the survey's women were of age, and their births are known.
periods_of <- function(data, settings, edges) {
  periods <- list()
  for (back in 5 * (seq_len(settings$history$periods) - 1)) {
    window <- window_before(data, settings, 60, 12 * back)
    coverage <- age_coverage(data$women, window, edges)
    if (!window_is_recorded(data, window) || (back > 0 && !any(coverage$reached))) break
    periods[[age_terms(back, back + 5)]] <- c(coverage, list(
      births = births_by_age(data, births_within(data$births, window), edges),
      years = years_by_age(data$women, window, edges)
    ))
  }
  periods
}

period_rows <- function(data, settings) {
  edges <- five_year_edges(settings)
  periods <- periods_of(data, settings, edges)
  if (length(periods) == 0) return(NULL)
  common <- Reduce(`&`, lapply(periods, function(period) period$reached & !period$truncated))
  each_grouping(data, all = TRUE, function(d) {
    factor <- all_women_factor(data, d)
    fits <- lapply(periods, function(period) {
      years <- times_rows(period$years, factor)
      fit <- cell_ratios(d, in_cells(d, period$births), in_cells(d, years))
      if (has_reports(data, d)) fit$deft <- design_effects(d, fit, record_scores(d, fit, period$births, years))
      c(fit, list(n = plain_sums(d, period$years)))
    })
    list(Map(age_rows, list(d), list(edge_terms(edges)), fits, periods, names(periods), list(settings)),
         if (any(common)) partial_total_rows(d, fits, edges, common, settings))
  })
}

age_rows <- function(d, terms, fit, period, scenario, settings) {
  marks <- flags(ratio_flags(fit, settings, fit$n, settings$limits$woman_years),
                 flag_if(by_group(d, period$truncated) > 0, "truncated"))
  keep <- by_group(d, period$reached) > 0
  list(design_rows(d, "asfr", terms, "ratio", fit, "log", settings, fit$n, marks, scenario = scenario, keep = keep),
       if (!is.null(fit[["deft"]])) list(
         rows(d, "asfr_deft", terms, "ratio", fit$deft, n = fit$n, flags = marks, scenario = scenario, keep = keep),
         rows(d, "exposure", terms, "total", fit$denominator, n = fit$n, scenario = scenario, keep = keep,
              r_function = "sum")
       ))
}

partial_total_rows <- function(d, fits, edges, common, settings) {
  term <- age_terms(edges[min(which(common))], edges[max(which(common)) + 1])
  widths <- diff(edges) * common
  totals <- lapply(fits, function(fit) {
    c(sum_of_ratios(d, fit, widths), list(n = fit$n %*% common, parts = fit$n[, common, drop = FALSE]))
  })
  size <- function(parts) total_size_flag(replace(parts, parts == 0, NA), settings$limits$woman_years)
  found <- Map(function(fit, scenario) {
    marks <- flags(size(fit$parts), incomplete_flag(fit$parts), ratio_flags(fit, settings))
    design_rows(d, "partial_tfr", term, "ratio", fit, "log", settings, fit$n, marks, sum(widths), scenario = scenario)
  }, totals, names(totals))
  if (length(totals) < 2) return(found)

  now <- totals[[1]]
  then <- totals[[length(totals)]]
  either <- function(test) test(now) %in% TRUE | test(then) %in% TRUE
  se <- replace(sqrt(design_variance(d, now$scores - then$scores)), is.na(now$se + then$se), NA)
  change <- list(estimate = now$estimate - then$estimate, se = se, df = pmin(now$df, then$df))
  marks <- flags(size(cbind(now$parts, then$parts)), incomplete_flag(cbind(now$parts, then$parts)),
                 flag_if(either(function(fit) is.na(fit$estimate)), "no-exposure"),
                 flag_if(either(function(fit) !is.na(fit$estimate) & is.na(fit$se)), "one-cluster"),
                 flag_if(either(function(fit) fit$estimate == 0), "no-births"),
                 cluster_flag(c(pmin(now$clusters, then$clusters)), settings))
  p <- ifelse(se > 0 & !grepl("too-few-cases|incomplete|no-births", marks),
              2 * pt(-abs(change$estimate / se), change$df), NA)
  scenario <- paste(names(totals)[1], "vs", names(totals)[length(totals)])
  list(found, design_rows(d, "partial_tfr_change", term, "ratio", change, "plain", settings, pmin(now$n, then$n),
                          marks, scenario = scenario),
       rows(d, "partial_tfr_change_p", term, "design", p, flags = marks, scenario = scenario, r_function = "stats::pt"))
}

family_rows <- function(data, settings, edges, terms) {
  women <- data$women
  born <- tabulate(data$births$mother, nrow(women))
  living <- data[["questions"]][["living_children"]] %||%
    if (!is.null(data$births[["alive"]])) c(sum_by(data$births$alive, data$births$mother, nrow(women)))
  by_age <- sparse_tally(seq_along(born), findInterval(women$age, edges), nrow(women), length(edges) - 1)
  members <- cbind(by_age, sparse_columns(Matrix::rowSums(by_age)))[, seq_along(terms), drop = FALSE]
  each_grouping(data, all = TRUE, function(d) {
    of_scenario <- function(scenario, members, factor) {
      means <- function(measure, base, value, members) {
        mean_rows(d, measure, base, terms, "mean", times_rows(members, value), members, factor, "log", settings,
                  scenario)
      }
      list(means("ever_born", "women", born, members),
           if (has_reports(data, d)) parity_rows(d, terms, pmin(born, 10), members, factor, scenario, settings),
           if (has_reports(data, d) && !is.null(living)) {
             means("living_children", NULL, zero_if_na(living), times_rows(members, !is.na(living)))
           })
    }
    # Every married woman was eligible, so she stands for no one who was not.
    list(of_scenario("", members, all_women_factor(data, d)),
         if (has_reports(data, d) && !is.null(women[["married"]])) {
           of_scenario("married", times_rows(members, women$married), rep(1, nrow(women)))
         })
  })
}

# The women whom a factor adds have no children.
parity_rows <- function(d, terms, parity, members, factor, scenario, settings) {
  base <- in_cells(d, times_rows(members, factor))
  total <- group_sums(d, base)
  n <- plain_sums(d, members)
  marks <- flags(size_flag(n, settings$limits$women), cluster_flag(group_sums(d, base > 0), settings))
  marks[total == 0] <- "no-exposure"
  lapply(0:10, function(children) {
    count <- weighted_sums(d, times_rows(members, (parity == children) + (children == 0) * (factor - 1)))
    rows(d, "ever_born_share", paste0(terms, ": ", children, if (children == 10) "+"), "proportion",
         ifelse(total > 0, count / total, NA), n = n, flags = marks, scenario = scenario, r_function = "sum")
  })
}
