# Current fertility, recomputed from dates or counts.

include("rates/standard.R")

# The ages whose woman-years the GFR divides by, in DHS's form and in MICS's.
GFR_FORMS <- data.frame(term = c("", "15-49"), high = c(45, 50), base_term = c("15-44 (GFR)", "15-49 (GFR)"))

# `given` names the settings under [rates] that the user gave. A table keeps its own ages but for those.
recompute_rates <- function(data, settings, given = character()) {
  if (data$kind == "rates") return(given_rate_rows(data, table_edges(data$edges, settings, given)))
  if (data$kind == "counts") {
    settings$rates$exposure <- "last-year"
    sample <- table_sample(data, table_edges(data$edges, settings, given))
  } else {
    window <- window_of_rates(data, settings)
    if (!window_is_recorded(data, window)) {
      return(each_grouping(data, function(d) rows(d, "tfr", "", "ratio", rep(NA, d$count), flags = "short-history")))
    }
    sample <- survey_sample(data, settings, window)
  }
  if (sample$has_sex && !is.null(settings$rates[["life_table"]])) {
    life_table <- read_life_table(settings)
    sample$lived <- c(tapply(life_table$lived, cut(life_table$age, sample$edges, right = FALSE), sum))
  }
  each_grouping(data, all = TRUE, function(d) {
    factor <- if (data$kind == "survey") all_women_factor(data, d) else rep(1, length(d$codes))
    years <- times_rows(sample$years, factor)
    schedule <- rate_fit(d, sample$births, years, plain_sums(d, sample$years), has_reports(data, d))
    list(schedule_rows(d, schedule, sample, settings, jackknife = data$kind == "survey"),
         if (sample$has_sex) reproduction_rows(d, schedule, years, sample, settings),
         gfr_rows(d, sample, factor, has_reports(data, d), settings),
         if (data$kind == "survey") standard_rows(data, d, schedule, sample, factor, settings))
  })
}

survey_sample <- function(data, settings, window) {
  women <- data$women
  edges <- rate_edges(settings)
  now <- is_last_year(settings)
  recent <- births_within(data$births, window)
  # Any window cuts the oldest ages a little. Within five years of the interview, that is not marked.
  is_current <- max(women$interview - window$start) <= 60 && is.null(settings$rates[["end"]])
  is_cut <- function(edges) age_coverage(women, window, edges)[[if (is_current) "below" else "truncated"]]
  forms <- GFR_FORMS[c(TRUE, max(women$age) > 45), ]
  forms$cut <- vapply(forms$high, function(high) is_cut(c(15, high)), TRUE)
  list(edges = edges, cut = is_cut(edges), forms = forms, has_sex = any(data$births$sex_known),
       births = births_by_age(data, recent, edges, now),
       daughters = births_by_age(data, recent[data$births$female[recent]], edges, now),
       years = years_by_age(women, window, edges, now),
       all_births = sparse_columns(tabulate(data$births$mother[recent], nrow(women))),
       gfr_years = lapply(forms$high, function(high) years_by_age(women, window, c(15, high), now)),
       wanted = if (can_judge_wanted(data)) births_by_age(data, wanted_births(data, recent), edges, now))
}

table_sample <- function(data, edges) {
  women <- data$women
  by_age <- function(value, edges) {
    sparse_tally(seq_len(nrow(women)), findInterval(women$age, edges), nrow(women), length(edges) - 1, value)
  }
  forms <- cbind(GFR_FORMS, cut = FALSE)[15 %in% data$edges & GFR_FORMS$high %in% data$edges, ]
  has_sex <- !is.null(data$records[["daughters"]])
  list(edges = edges, cut = logical(length(edges) - 1), forms = forms, has_sex = has_sex,
       births = by_age(women$births, edges), daughters = if (has_sex) by_age(women$daughters, edges),
       years = by_age(1, edges), all_births = sparse_columns(women$births),
       gfr_years = lapply(forms$high, function(high) by_age(1, c(15, high))))
}

table_edges <- function(own, settings, given) {
  ends <- if ("ages" %in% given) settings$rates$ages + 0:1 else range(own)
  inner <- if ("width" %in% given) seq(ends[1], ends[2], settings$rates$width) else own[own > ends[1] & own < ends[2]]
  sort(unique(c(ends, inner)))
}

given_rate_rows <- function(data, edges) {
  each_group(data, groupings = data$all_groupings, function(group) {
    rates <- rates_of(data, group)[match(head(edges, -1), data$edges)]
    if (is.null(rates)) return(NULL)
    total <- if (all(is.na(rates))) NA else sum(diff(edges) * rates, na.rm = TRUE)
    list(rows(group, "asfr", edge_terms(edges), "ratio", rates, flags = flag_if(is.na(rates), "no-exposure"),
              r_function = "sum"),
         rows(group, "tfr", "", "ratio", total, flags = flag_if(anyNA(rates), "incomplete"), r_function = "sum"))
  })
}

# Births over woman-years. Bhattacharyya's second-order bias is for the groups that get reports.
rate_fit <- function(d, births, years, n, with_bias) {
  fit <- cell_ratios(d, in_cells(d, births), in_cells(d, years))
  if (with_bias) {
    bias <- fit$estimate * design_variance(d, fit$bottom) - design_covariance(d, fit$top, fit$bottom)
    fit$bias <- zero_if_na(bias / fit$denominator^2)
  }
  c(fit, list(n = n, record_scores = record_scores(d, fit, births, years)))
}

total_fit <- function(d, fit, coefficients) {
  c(sum_of_ratios(d, fit, coefficients),
    list(n = fit$n %*% (coefficients > 0), record_scores = as.matrix(fit$record_scores %*% coefficients),
         bias = if (!is.null(fit[["bias"]])) fit$bias %*% coefficients, span = sum(coefficients)))
}

rate_rows <- function(d, measure, terms, fit, marks, settings) {
  marks <- flags(marks, flag_if(fit$n > 0 & is.na(fit$se), "one-cluster"), cluster_flag(fit$clusters, settings))
  with_limits <- function(method, fit) design_rows(d, measure, terms, method, fit, "log", settings, fit$n, marks,
                                                   fit[["span"]] %||% 1)
  beside <- function(suffix, method, value) rows(d, paste0(measure, suffix), terms, method, value, n = fit$n,
                                                 flags = marks)
  plain <- list(with_limits("ratio", fit), beside("_deft", "ratio", design_effects(d, fit, fit$record_scores)))
  if (is.null(fit[["bias"]])) return(plain)
  bias <- replace(fit$bias, is.na(fit$se), NA)
  # In a tiny sample the difference can be negative by more than rounding, and is then no mean square error.
  mse <- ifelse(fit$se^2 - bias^2 >= -1e-18 * fit$estimate^2, pmax(fit$se^2 - bias^2, 0), NA)
  list(plain, beside("_bias", "ratio", bias), beside("_mse", "ratio", fit$se^2), beside("_mse", "corrected", mse),
       with_limits("corrected", modifyList(fit, list(estimate = fit$estimate - bias, se = sqrt(mse)))))
}

own_flags <- function(d, n, cut, settings) {
  marks <- flags(size_flag(n, settings$limits$woman_years), flag_if(by_group(d, cut) > 0, "truncated"))
  replace(marks, n == 0, "no-exposure")
}

total_flags <- function(n, edges, settings) flags(rate_total_flag(n, edges, settings), incomplete_flag(n))

schedule_rows <- function(d, schedule, sample, settings, jackknife) {
  terms <- edge_terms(sample$edges)
  tfr <- total_fit(d, schedule, diff(sample$edges))
  marks <- total_flags(schedule$n, sample$edges, settings)
  reported <- !is.null(schedule[["bias"]])
  sizes <- cbind(plain_sums(d, matrix(1, length(d$codes))), group_sums(d, matrix(1, d$cells)))
  list(rate_rows(d, "asfr", terms, schedule, own_flags(d, schedule$n, sample$cut, settings), settings),
       rate_rows(d, "tfr", "", tfr, marks, settings),
       rows(d, "births", terms, "total", schedule$numerator, r_function = "sum"),
       rows(d, "exposure", c(terms, ""), "total", cbind(schedule$denominator, tfr$denominator),
            n = cbind(schedule$n, tfr$n), r_function = "sum"),
       rows(d, c("women", "clusters"), "", "count", sizes, r_function = "sum"),
       if (reported) product_error_rows(d, schedule, terms, settings),
       if (reported && jackknife) jackknife_rows(d, schedule, tfr, diff(sample$edges), marks, settings))
}

reproduction_rows <- function(d, schedule, years, sample, settings) {
  daughters <- rate_fit(d, sample$daughters, years, schedule$n, !is.null(schedule[["bias"]]))
  marks <- total_flags(schedule$n, sample$edges, settings)
  list(rate_rows(d, "grr", "", total_fit(d, daughters, diff(sample$edges)), marks, settings),
       if (!is.null(sample[["lived"]])) rate_rows(d, "nrr", "", total_fit(d, daughters, sample$lived), marks, settings))
}

gfr_rows <- function(d, sample, factor, with_bias, settings) {
  lapply(seq_len(nrow(sample$forms)), function(at) {
    form <- sample$forms[at, ]
    years <- sample$gfr_years[[at]]
    fit <- rate_fit(d, sample$all_births, times_rows(years, factor), plain_sums(d, years),
                    with_bias && form$term == "")
    list(rate_rows(d, "gfr", form$term, fit, own_flags(d, fit$n, form$cut, settings), settings),
         rows(d, "exposure", form$base_term, "total", fit$denominator, n = fit$n, r_function = "sum"))
  })
}

# The paper's equation 4, and its equation 13 for the corrected rates.
product_error_rows <- function(d, fit, terms, settings) {
  lapply(seq_along(terms)[-1], function(older) {
    younger <- seq_len(older - 1)
    lesser <- function(values) pmin(values[, younger, drop = FALSE], values[, older])
    errors <- design_covariance(d, fit$scores[, younger, drop = FALSE],
                                fit$scores[, rep(older, older - 1), drop = FALSE])
    marks <- flags(size_flag(lesser(fit$n), settings$limits$woman_years), cluster_flag(lesser(fit$clusters), settings))
    Map(function(method, value) {
      rows(d, "asfr_mpe", paste(terms[younger], "x", terms[older]), method, value, flags = marks,
           keep = lesser(fit$clusters) > 1)
    }, c("ratio", "corrected"), list(errors, errors - fit$bias[, younger] * fit$bias[, older]))
  })
}

# DHS's: each cluster that holds women of the group is left out in turn, and strata are ignored.
jackknife_rows <- function(d, schedule, tfr, widths, marks, settings) {
  years <- at_cells(d, schedule$denominator) - schedule$bottom
  without <- ifelse(years > 0, (at_cells(d, schedule$numerator) - schedule$top) / years, 0) %*% widths
  k <- group_sums(d, matrix(1, d$cells))
  se <- sqrt((k - 1) / k * group_sums(d, (without - at_cells(d, tfr$estimate))^2))
  tfr$se <- replace(se, is.na(tfr$se), NA)
  design_rows(d, "tfr", "", "jackknife", tfr, "log", settings, tfr$n,
              flags(marks, cluster_flag(tfr$clusters, settings)),
           tfr$span, r_function = "rowsum")
}
