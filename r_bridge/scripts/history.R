# Trends, children ever born, intervals, medians and comparisons, recomputed from dates with survey.
#   women:  born, interview, factor, weight, cluster, stratum, and married or group where needed
#   births: mother, date

check_history <- function(women, births, strata, edges, terms, periods, common, cohorts, rates_edges, months,
                          last_year, end, calendar_offset, confidence, ...) {
  women$age <- (women$interview - women$born) %/% 12
  births <- rows_of(births, order(births$mother, births$date))
  sample <- list(women = women, strata = strata,
                 design = totals_design(cluster_totals(cbind(n = women$factor), women, strata), strata))
  by_period <- lapply(seq_len(nrow(periods)), function(at) {
    window <- observation_window(women$interview, periods$months[at], end, calendar_offset, periods$skip[at])
    check_period(sample, window_tallies(women, births, window, edges), edges, terms, common, periods$scenario[at])
  })
  current <- current_tallies(women, births, rates_edges, months, last_year, end, calendar_offset)
  children <- tabulate(births$mother, nrow(women))
  do.call(rbind, c(by_period, list(
    check_childbearing(sample, current, rates_edges),
    check_ever_born(sample, children, women$factor, edges, terms, ""),
    if (!is.null(women$married)) check_ever_born(sample, children, as.numeric(women$married), edges, terms, "married"),
    check_intervals(sample, births, confidence),
    check_first_births(sample, births, cohorts, confidence)
  )))
}

# Births and woman-years (women x ages).
window_tallies <- function(women, births, window, edges) {
  births <- births_in_window(births, window)
  list(births = count_by_age(births$mother, (births$date - women$born[births$mother]) %/% 12, nrow(women), edges),
       years = count_woman_years(women$born, window$start, window$stop, edges) * women$factor)
}

current_tallies <- function(women, births, edges, months, last_year, end, calendar_offset) {
  window <- observation_window(women$interview, months, end, calendar_offset)
  if (!last_year) return(window_tallies(women, births, window, edges))
  age <- (women$interview - women$born) %/% 12
  mother <- births_in_window(births, window)$mother
  list(births = count_by_age(mother, age[mother], nrow(women), edges),
       years = count_by_age(seq_along(age), age, nrow(women), edges) * women$factor)
}

# Weighted totals (clusters x columns), in the order of the design's units.
by_cluster <- function(sample, values) {
  totals <- rowsum(as.matrix(values) * sample$women$weight, sample$women$cluster, reorder = FALSE)
  unname(rbind(totals, matrix(0, nrow(sample$design) - nrow(totals), ncol(totals))))
}

total_se <- function(design, columns) sqrt(diag(as.matrix(vcov(survey::svytotal(as.matrix(columns), design)))))

# Ratios of the columns of two matrices of cluster totals. With many strata they are linearised, and all
# totalled at once.
survey_ratios <- function(design, top, bottom) {
  at <- which(colSums(bottom) > 0)
  if (length(at) == 0) return(list(at = at))
  if (!has_many_strata(design)) {
    fits <- lapply(at, function(x) survey::svyratio(top[, x], bottom[, x], design))
    return(list(at = at, estimate = sapply(fits, `[[`, "ratio"), se = sqrt(sapply(fits, `[[`, "var")),
                r_function = "survey::svyratio"))
  }
  base <- colSums(bottom)[at]
  ratio <- colSums(top)[at] / base
  residuals <- t((t(top[, at, drop = FALSE]) - ratio * t(bottom[, at, drop = FALSE])) / base)
  list(at = at, estimate = ratio, se = total_se(design, residuals), r_function = "survey::svytotal")
}

answer_ratios <- function(measure, terms, method, fit, scenario = "") {
  answer_with_se(measure, terms[fit$at], method, fit$estimate, fit$se, fit$r_function, scenario)
}

# DEFT of the ratios in `fit`, whose columns of `top` and `bottom` are given woman by woman. The simple
# random sample is of all the women, or of those in the ratio's denominator.
answer_design_effects <- function(measure, terms, method, fit, sample, top, bottom, scenario = "", all_women = FALSE) {
  weight <- sample$women$weight
  simple_variance <- vapply(seq_along(fit$at), function(k) {
    base <- bottom[, fit$at[k]]
    among <- all_women | base > 0
    influence <- (top[, fit$at[k]] - fit$estimate[k] * base) / sum(weight * base)
    sum(weight[among]) * sum(weight * influence^2) / (sum(among) - 1)
  }, 0)
  answer(paste0(measure, "_deft"), terms[fit$at], method, "estimate", fit$se / sqrt(simple_variance),
         fit$r_function, scenario)
}

# The sum of coefficient * b/f over some ages, as text. Columns b1.. and f1.. are births and woman-years.
rate_sum <- function(ages, coefficients) paste(sprintf("%.17g * b%d / f%d", coefficients, ages, ages), collapse = " + ")

# The value of a formula in the totals of births and woman-years, and each cluster's linearised part in it.
linearise <- function(formula, births, years) {
  totals <- cbind(births, years)
  names <- c(paste0("b", seq_len(ncol(births))), paste0("f", seq_len(ncol(years))))
  value <- eval(deriv(str2lang(formula), names), as.list(setNames(colSums(totals), names)))
  list(value = c(value), influence = c(totals %*% c(attr(value, "gradient"))))
}

answer_formula <- function(measure, term, method, fit, design, scenario = "") {
  answer_with_se(measure, term, method, fit$value, total_se(design, fit$influence), "survey::svytotal", scenario)
}

check_period <- function(sample, tallies, edges, terms, common, scenario) {
  births <- by_cluster(sample, tallies$births)
  years <- by_cluster(sample, tallies$years)
  rates <- survey_ratios(sample$design, births, years)
  ages <- intersect(common$age, rates$at)
  rbind(
    answer_ratios("asfr", terms, "ratio", rates, scenario),
    answer_design_effects("asfr", terms, "ratio", rates, sample, tallies$births, tallies$years, scenario, TRUE),
    answer("exposure", terms[seq_len(ncol(years))], "total", "estimate", colSums(years), "rowsum", scenario),
    if (length(ages) > 0) {
      fit <- linearise(rate_sum(ages, diff(edges)[ages]), births, years)
      answer_formula("partial_tfr", common$term[1], "ratio", fit, sample$design, scenario)
    }
  )
}

check_childbearing <- function(sample, tallies, edges) {
  births <- by_cluster(sample, tallies$births)
  ages <- which(colSums(births) > 0)
  if (length(ages) == 0) return(NULL)
  widths <- diff(edges)[ages]
  formula <- sprintf("(%s) / (%s)", rate_sum(ages, widths * (edges[ages] + widths / 2)), rate_sum(ages, widths))
  fit <- linearise(formula, births, by_cluster(sample, tallies$years))
  answer_formula("age_at_childbearing", "", "mean", fit, sample$design)
}

# A frequency table as a design, for estimates that need no standard error.
table_design <- function(table) survey::svydesign(ids = ~1, weights = ~weight, data = table)

# `base` is how many women each one stands for: 0 if she is left out. Any beyond herself are childless.
check_ever_born <- function(sample, children, base, edges, terms, scenario) {
  women <- sample$women
  member <- count_by_age(seq_along(base), women$age, nrow(women), edges) * (base > 0)
  member <- cbind(member, rowSums(member))[, seq_along(terms), drop = FALSE]
  borne <- member * children
  counted <- member * base
  counted_by_cluster <- by_cluster(sample, counted)
  means <- survey_ratios(sample$design, by_cluster(sample, borne), counted_by_cluster)
  counts <- rowsum(member * women$weight, pmin(children, 10))
  parity <- c(as.numeric(rownames(counts)), 0)
  counts <- rbind(counts, colSums(member * women$weight * (base - 1)))
  shares <- lapply(means$at, function(x) {
    fit <- survey::svymean(outer(parity, 0:10, "==") + 0, table_design(data.frame(weight = counts[, x])))
    answer("ever_born_share", paste0(terms[x], ": ", c(0:9, "10+")), "proportion", "estimate", coef(fit),
           "survey::svymean", scenario)
  })
  rbind(answer_ratios("ever_born", terms, "mean", means, scenario),
        answer_design_effects("ever_born", terms, "mean", means, sample, borne, counted, scenario),
        answer("women", terms, "total", "estimate", colSums(counted_by_cluster), "rowsum", scenario),
        do.call(rbind, shares))
}

check_intervals <- function(sample, births, confidence) {
  women <- nrow(sample$women)
  preceding <- c(NA, births$date)[seq_len(nrow(births))]
  preceding[!duplicated(births$mother)] <- NA
  births$months <- births$date - preceding
  recent <- (sample$women$interview[births$mother] - births$date) %in% 0:59
  births <- rows_of(births, which(recent & births$months >= 2))
  bands <- by_cluster(sample, count_by_age(births$mother, births$months, women, c(0, 18, 24, 36, 48, 60, Inf)))
  shares <- survey_ratios(sample$design, bands, matrix(rowSums(bands), nrow(bands), ncol(bands)))
  terms <- c("7-17", "18-23", "24-35", "36-47", "48-59", "60+")
  rbind(answer_ratios("birth_interval_share", terms, "proportion", shares),
        check_median(sample, "birth_interval", "", births$mother, births$months, tabulate(births$mother, women),
                     confidence))
}

check_first_births <- function(sample, births, cohorts, confidence) {
  women <- sample$women
  first <- rows_of(births, which(!duplicated(births$mother)))
  age <- pmax((first$date - women$born[first$mother]) %/% 12, 0)
  do.call(rbind, lapply(seq_len(NROW(cohorts)), function(at) {
    inside <- women$age >= cohorts$low[at] & women$age < cohorts$high[at]
    known <- inside[first$mother] & age < cohorts$low[at]
    base <- inside * women$factor
    rbind(check_median(sample, "age_at_first_birth", cohorts$term[at], first$mother[known], age[known], base, confidence),
          answer("women", cohorts$term[at], "total", "estimate", sum(base * women$weight), "sum"))
  }))
}

# DHS spreads those with k completed units evenly from k to k + 1. svyquantile's rule hf4 interpolates the
# cumulative weights, and does the same if their weight stands at k + 1 and a negligible one at k.
check_median <- function(sample, measure, term, woman, value, base, confidence) {
  weight <- sample$women$weight
  total <- sum(weight * base)
  if (sum(weight[woman]) == 0) return(NULL)
  counts <- rowsum(weight[woman], value)
  k <- as.numeric(rownames(counts))
  never <- 1e4
  table <- data.frame(x = c(rbind(k, k + 1), never, never),
                      weight = c(rbind(1e-100, c(counts)), 1e-100, max(total - sum(counts), 0)))
  design <- table_design(table[table$weight > 0, ])
  quantile <- function(p) {
    if (p <= 1e-12 || p >= 1) return(NA)
    # Asking for a hair less takes the lower end of a gap when the share is reached exactly.
    x <- unname(coef(survey::svyquantile(~x, design, p - 1e-12, qrule = "hf4", ci = FALSE)))
    if (x > never - 1) NA else if (abs(x - round(x)) < 1e-9) round(x) else x
  }
  median <- quantile(0.5)
  if (is.na(median)) return(NULL)
  below <- numeric(length(base))
  below[unique(woman)] <- rowsum(pmin(pmax(median - value, 0), 1), woman, reorder = FALSE)
  totals <- by_cluster(sample, cbind(below, base))
  z <- qnorm(0.5 + confidence / 2)
  share <- survey_ratios(sample$design, totals[, 1, drop = FALSE], totals[, 2, drop = FALSE])
  if (isTRUE(z * share$se < 1e-10)) share$se <- 0  # All that is left of a zero is the hair that `quantile` takes off.
  limits <- c(quantile(0.5 - z * share$se), quantile(0.5 + z * share$se))
  rbind(answer_with_limits(measure, term, "median", median, diff(limits) / (2 * z), limits[1], limits[2],
                           "survey::svyquantile"),
        answer_design_effects(measure, term, "median", share, sample, cbind(below), cbind(base)))
}

# groups: difference_term, ratio_term, tested. A cell is the women of one group in one cluster.
check_comparisons <- function(women, births, strata, groups, reference, edges, rates_edges, months, last_year, end,
                              calendar_offset, confidence, most_entries = 2e7, ...) {
  tallies <- current_tallies(women, births, rates_edges, months, last_year, end, calendar_offset)
  design <- totals_design(cluster_totals(cbind(n = women$factor), women, strata), strata)
  cell <- women$cluster * (nrow(groups) + 1) + women$group
  first <- !duplicated(cell)
  cells <- list(unit = match(women$cluster[first], unique(women$cluster)), group = women$group[first],
                births = unname(rowsum(tallies$births * women$weight, cell, reorder = FALSE)),
                years = unname(rowsum(tallies$years * women$weight, cell, reorder = FALSE)))
  differences <- check_differences(cells, design, groups, diff(rates_edges), confidence)
  if (is.null(reference)) return(differences)
  to_bands <- outer(findInterval(head(rates_edges, -1), edges), seq_along(edges[-1]), "==")
  cells$births <- cells$births %*% to_bands
  cells$years <- cells$years %*% to_bands
  rbind(differences, check_rate_ratios(cells, design, groups$ratio_term, reference, confidence, most_entries))
}

# Sums of the rows of `values` in each of the design's units.
by_unit <- function(values, unit, design) {
  totals <- matrix(0, nrow(design), ncol(values))
  totals[unique(unit), ] <- rowsum(values, unit, reorder = FALSE)
  totals
}

# Standard errors of the totals of influence(1), influence(2) and so on.
influence_se <- function(design, count, influence) {
  unlist(lapply(in_blocks(count), function(block) total_se(design, vapply(block, influence, numeric(nrow(design))))))
}

check_differences <- function(cells, design, groups, widths, confidence) {
  tfr <- function(births, years) {
    ages <- which(colSums(years) > 0)
    if (length(ages) == 0) return(list(value = NA, influence = numeric(nrow(years))))
    linearise(rate_sum(ages, widths[ages]), births, years)
  }
  all_births <- by_unit(cells$births, cells$unit, design)
  all_years <- by_unit(cells$years, cells$unit, design)
  estimate <- clusters <- numeric(nrow(groups))
  se <- influence_se(design, nrow(groups), function(group) {
    own <- which(cells$group == group)
    births <- by_unit(cells$births[own, , drop = FALSE], cells$unit[own], design)
    years <- by_unit(cells$years[own, , drop = FALSE], cells$unit[own], design)
    inside <- tfr(births, years)
    outside <- tfr(all_births - births, all_years - years)
    estimate[group] <<- inside$value - outside$value
    clusters[group] <<- min(sum(rowSums(years) > 0), sum(rowSums(all_years - years) > 0))
    inside$influence - outside$influence
  })
  df <- pmax(pmin(clusters - 1, survey::degf(design)), 1)
  p <- 2 * pt(-abs(estimate / se), df)
  reach <- qt(0.5 + confidence / 2, df) * se
  adjusted <- p
  if (nrow(groups) > 2) adjusted[groups$tested] <- p.adjust(p[groups$tested], "holm")
  terms <- groups$difference_term
  rbind(answer_with_limits("tfr_difference", terms, "ratio", estimate, se, estimate - reach, estimate + reach,
                           "survey::svytotal"),
        answer("tfr_difference_df", terms, "t", "estimate", df, "survey::degf"),
        answer("tfr_difference_p", terms, "t", "estimate", p, "stats::pt"),
        answer("tfr_difference_p", terms, "holm", "estimate", adjusted, "stats::p.adjust"))
}

answer_with_limits <- function(measure, terms, method, estimate, se, lower, upper, r_function) {
  statistic <- rep(c("estimate", "se", "lower", "upper"), each = length(terms))
  answer(measure, terms, method, statistic, c(estimate, se, lower, upper), r_function)
}

# The groups reached from the reference by stepping to an age along `out` and back along `back`.
reachable <- function(out, back, reference) {
  reached <- seq_len(nrow(out)) == reference
  for (step in seq_len(ncol(out))) reached <- reached | c(back %*% crossprod(out, reached)) > 0
  reached
}

# svyglm needs a dense row for every cluster, group and age. Past `most_entries` the same sandwich is
# built from glm's fit to the totals by group and age.
check_rate_ratios <- function(cells, design, terms, reference, confidence, most_entries) {
  births <- rowsum(cells$births, cells$group)
  years <- rowsum(cells$years, cells$group)
  # A group or an age with no births has no finite coefficient, nor has one linked only through such.
  finite <- reachable(births > 0, years > 0, reference) & reachable(years > 0, births > 0, reference)
  compared <- setdiff(which(finite), reference)
  if (length(compared) == 0) return(NULL)
  ages <- which(colSums(births[finite, , drop = FALSE]) > 0)
  long <- function(births, years, group) {
    at <- which(years > 0 & finite[group] & col(years) %in% ages, arr.ind = TRUE)
    data.frame(row = at[, 1], group = group[at[, 1]], age = at[, 2], births = births[at], years = years[at])
  }
  columns <- function(rows) cbind(outer(rows$age, ages, "=="), outer(rows$group, compared, "==")) + 0
  table <- long(births, years, seq_along(terms))
  x <- columns(table)
  scale <- mean(table$births)
  fit <- glm.fit(x, table$births / scale, offset = log(table$years / scale), family = quasipoisson(),
                 control = list(epsilon = 1e-11, maxit = 100))
  if (!fit$converged) stop("the Poisson model did not converge")
  rows <- long(cells$births, cells$years, cells$group)
  unit <- cells$unit[rows$row]
  at <- length(ages) + seq_along(compared)
  if (as.numeric(nrow(rows)) * ncol(x) <= most_entries) {
    rows$x <- columns(rows)
    # Each row takes the place of its cluster in the design, which keeps the strata's sample sizes.
    design <- design[unit, ]
    design$variables <- rows
    model <- do.call(survey::svyglm, list(births ~ 0 + x + offset(log(years)), quote(design),
                                          family = quasipoisson(), start = coef(fit)))
    log_ratio <- coef(model)[at]
    log_se <- sqrt(pmax(diag(vcov(model))[at], 0))
    r_function <- "survey::svyglm"
  } else {
    log_ratio <- coef(fit)[at]
    bread <- solve(crossprod(x * sqrt(fit$fitted.values * scale)))
    age <- match(rows$age, ages)
    group <- match(rows$group, c(compared, reference))
    residual <- rows$births - rows$years * exp(coef(fit)[age] + c(log_ratio, 0)[group])
    log_se <- influence_se(design, length(at), function(k) {
      c(by_unit(cbind(residual * (bread[age, at[k]] + c(bread[at, at[k]], 0)[group])), unit, design))
    })
    r_function <- "stats::glm.fit, survey::svytotal"
  }
  ratio <- exp(log_ratio)
  spread <- exp(qnorm(0.5 + confidence / 2) * log_se)
  answer_with_limits("rate_ratio", terms[compared], "poisson", ratio, ratio * log_se, ratio / spread, ratio * spread,
                     r_function)
}
