# The rates by age and order of a survey's older women, and the sampling errors of what follows from them.

AGES <- 12:49
WITH_DESIGN_EFFECT <- c("ppr", "children", "tfr", "mean_age", "birth_interval")

cohort_rows <- function(data, settings) {
  if (!is.null(data$history_months)) return(each_group(data, function(group) no_schedule(group, "short-history")))
  k <- settings$birth_order$orders %||% 6
  women <- data$women
  is_old <- women$age >= settings$birth_order$min_age
  births <- rows_of(data$births[c("mother", "date", "order")], which(is_old[data$births$mother]))
  births$age <- pmax((births$date - women$born[births$mother]) %/% 12, min(AGES))
  births <- rows_of(births, which(births$date < women$interview[births$mother] & births$age <= max(AGES)))
  each_group(data, function(group) {
    members <- group$rows[is_old[group$rows]]
    if (length(members) == 0) return(no_schedule(group, "no-women"))
    group_rows(group, cohort_of(data, group, members, births, k), k, settings)
  })
}

# Women of one age in months have lived the same years, so those are found once for each such `kind`.
cohort_of <- function(data, group, members, births, k) {
  d <- domain_of(data, group, members)
  factor <- all_women_factor(data, group$grouping)[members]
  kinds <- ranked(data$women$interview[members] - data$women$born[members])
  years <- pmin(pmax(outer(kinds$values / 12, AGES, "-"), 0), 1)
  exposure <- c(crossprod(years, sum_by(d$weight * factor, kinds$codes, length(kinds$values))))
  lived <- exposure > 0
  mother <- match(births$mother, members)
  own <- which(!is.na(mother))
  order <- pmin(births$order[own], k + 1)
  cell <- births$age[own] - min(AGES) + 1 + sum(lived) * (order - 1)
  weighted <- matrix(sum_by(d$weight[mother[own]], cell, sum(lived) * (k + 1)), ncol = k + 1)
  list(d = d, factor = factor, kind = kinds$codes, years = years[, lived, drop = FALSE], exposure = exposure[lived],
       ages = AGES[lived], mother = mother[own], order = order, cell = cell, weighted = weighted,
       rates = weighted / exposure[lived], births = tabulate(order, k + 1))
}

group_rows <- function(group, cohort, k, settings) {
  d <- cohort$d
  women <- length(d$weight)
  cells <- list(x = cohort$ages + settings$birth_order$age_offset, width = rep(1, length(cohort$ages)))
  orders <- fit_orders(cells, cohort$rates, cohort$births, k, settings)
  derived <- derive(orders, cells, cohort$rates[, k + 1])
  keys <- derived$keys
  errors <- sampling_errors(cohort, derived)

  bases <- cbind(cell_totals(d, rowSums(cohort$years)[cohort$kind] * cohort$factor),
                 cell_tally(d, cohort$mother, cohort$order, k))
  clusters <- colSums(bases > 0)
  n <- c(women, cohort$births)[keys$base + 1]
  one_cluster <- (is.na(errors$se) | clusters[keys$base + 1] < 2) & !is.na(derived$value)
  on_factors <- rests_on_factors(keys, cohort)
  few_clusters <- cluster_flag(clusters, settings)
  marks <- flags(quantity_flags(derived, orders, n, settings), flag_if(one_cluster, "one-cluster"),
                 flag_if(on_factors, "rests-on-factors"), few_clusters[keys$base + 1])
  df <- degrees_of_freedom(d, bases)[keys$base + 1]
  list(
    rows(group, keys$measure, keys$term, keys$method, derived$value, errors$se,
         cohort_limits(derived, errors$se, df, n, one_cluster | on_factors, settings), n, marks,
         r_function = function_behind(keys)),
    rows(group, paste0(keys$measure, "_deft"), keys$term, keys$method, errors$deft, n = n, flags = marks,
         r_function = d$r_function, keep = keys$measure %in% WITH_DESIGN_EFFECT),
    order_rows(group, orders, cohort$ages, women, flags(size_flag(women, settings$limits$women), few_clusters[1]), settings),
    rows(group, c("women", rep("births", k)), c("", seq_len(k)), "total",
         c(sum(d$weight), colSums(cohort$weighted)[seq_len(k)]), n = c(women, cohort$births[seq_len(k)]), r_function = "sum")
  )
}

# A share of women with or without a birth of one order, where the never married are over a fifth of those without.
rests_on_factors <- function(keys, cohort) {
  never_married <- 1 - 1 / weighted.mean(cohort$factor, cohort$d$weight)
  without <- 1 - colSums(cohort$rates)[pmax(keys$first, 1)]
  keys$measure %in% c("c", "ppr", "children") & keys$first > 0 & keys$first == keys$last &
    never_married > pmax(without / 5, 1e-9)
}

sampling_errors <- function(cohort, derived) {
  none <- rep(NA_real_, length(derived$value))
  if (cohort$d$cells < 2) return(list(se = none, deft = none))
  gradients <- rbind(derived$gradient, derived$contests$gradient)
  gradients[!is.finite(gradients)] <- 0
  found <- bind_rows(lapply(in_blocks(nrow(gradients)), function(at) variances(cohort, gradients[at, , drop = FALSE])))
  own <- seq_along(derived$value)
  design <- replace(found$design[own], is.na(derived$value), NA)
  list(se = sqrt(design + choice_variance(derived, sqrt(found$design[-own]))),
       deft = ifelse(found$simple[own] > 0, sqrt(design / found$simple[own]), NA))
}

# Under the design, and in a simple sample of as many women. A constant has only rounding noise for either.
variances <- function(cohort, gradients) {
  d <- cohort$d
  women <- length(d$weight)
  per_birth <- t(gradients) / cohort$exposure
  per_year <- rowsum(per_birth * c(cohort$rates), rep(cohort$ages, ncol(cohort$rates)))
  influence <- sum_by(per_birth[cohort$cell, , drop = FALSE], cohort$mother, women) -
    (cohort$years %*% per_year)[cohort$kind, , drop = FALSE] * cohort$factor
  found <- list(design = c(design_variance(d, cell_totals(d, influence))),
                simple = sum(d$weight) * c(d$weight %*% influence^2) / (women - 1))
  list2DF(lapply(found, function(variance) variance * (variance > 1e-20)))
}

# Observed shares are on the logit scale. A curve's area can pass 1, so its probabilities are plain and cut.
cohort_limits <- function(derived, se, df, n, withheld, settings) {
  keys <- derived$keys
  value <- derived$value
  impossible <- is_impossible(derived) %in% TRUE
  cut <- function(limits, at) lapply(limits, function(side) ifelse(at, pmin(pmax(side, 0), 1), side))
  if (settings$intervals == "normal") {
    return(cut(normal_limits(value, se, settings), is_probability(keys) & !impossible))
  }
  observed <- keys$method == "observed"
  share <- is_probability(keys) | (keys$measure == "c" & observed & keys$first > 0 & value <= 1 + 1e-9)
  extreme <- (share & pmin(value, 1 - value) < 1e-9) %in% TRUE
  value[extreme] <- round(value[extreme])
  scale <- ifelse(share, ifelse(observed | extreme, "logit", "plain"),
                  ifelse(keys$measure %in% c("c", "tfr"), "log", "plain"))
  scale[keys$measure == "age_variance"] <- "log"
  limits <- list(lower = rep(NA_real_, length(value)), upper = rep(NA_real_, length(value)))
  for (each in unique(scale)) {
    at <- which(scale == each & !withheld & !impossible & !is.na(se))
    found <- design_limits(value[at], se[at], df[at], each, settings, n[at])
    limits$lower[at] <- found$lower
    limits$upper[at] <- found$upper
  }
  cut(limits, share)
}
