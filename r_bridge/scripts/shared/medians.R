# Medians of completed years or months with Woodruff's limits, and shares by exact age.

# DHS spreads those with k completed units evenly from k to k + 1. `counts` has a row for each share `p`.
interpolated_quantiles <- function(counts, total, p) {
  reached <- counts %*% upper.tri(diag(ncol(counts)), diag = TRUE) / c(total)
  p <- rep_len(p, nrow(counts))
  k <- rowSums(reached < p - 1e-12)
  at <- cbind(seq_along(k), pmin(k + 1, ncol(counts)))
  found <- k + 1 - pmax(reached[at] - p, 0) * c(total) / counts[at]
  ifelse(c(total) > 0 & k < ncol(counts) & p > 1e-12 & p < 1, found, NA)
}

# The same median by survey. Its rule hf4 does as DHS does if the weight of k stands at k + 1, and next to none at k.
survey_median <- function(counts, total) {
  k <- which(counts > 0) - 1
  table <- data.frame(x = c(rbind(k, k + 1), 1e4), weight = c(rbind(1e-100, counts[k + 1]),
                                                              max(total - sum(counts), 1e-100)))
  design <- survey::svydesign(ids = ~1, weights = ~weight, data = table)
  # Asking for a hair less takes the lower end of a gap when one half is reached exactly.
  # Elsewhere the hair must not stay in the median, where a small change between two surveys would show it.
  found <- unname(coef(survey::svyquantile(~x, design, 0.5 - c(1e-12, 0), qrule = "hf4", ci = FALSE)))
  found[1 + (diff(found) < 1e-6)]
}

# One median for each column of `base`, which holds what each record adds to the denominator.
# Only a `value` below its column's `ceiling` can place a median; NA is no event.
median_fit <- function(d, value, base, ceiling, settings) {
  record <- entry_rows(base)
  column <- entry_columns(base)
  value <- ifelse(value[record] < rep_len(ceiling, ncol(base))[column], pmax(value[record], 0), NA)
  slot <- d$codes[record] + (column - 1L) * d$count
  counts <- tally_by(d$weight[record], slot, d$count * ncol(base), value + 1, max(value, 0, na.rm = TRUE) + 1)
  total <- weighted_sums(d, base)
  at_share <- function(p) matrix(interpolated_quantiles(counts, total, p), d$count)
  median <- at_share(0.5)
  below <- with_entries(base, zero_if_na(pmin(pmax(median[slot] - value, 0), 1)))
  share <- cell_ratios(d, in_cells(d, below), in_cells(d, base))
  share$se[is.na(median)] <- NA
  z <- qnorm((1 + settings$confidence) / 2)
  limits <- list(lower = at_share(0.5 - z * share$se), upper = at_share(0.5 + z * share$se))
  se <- (limits$upper - limits$lower) / (2 * z)
  if (settings$intervals == "design") {
    limits <- lapply(design_limits(share$se * 0 + 0.5, share$se, share$df, "logit", settings), at_share)
  }
  by_survey <- d$count == 1 && d$by_survey
  for (at in which(by_survey & !is.na(median))) median[at] <- survey_median(counts[at, ], total[at])
  list(estimate = median, se = se, limits = limits, total = total, clusters = share$clusters,
       deft = design_effects(d, share, record_scores(d, share, below, base), base),
       r_function = if (by_survey) "survey::svyquantile" else d$r_function)
}

# The rows age_at_<event>, its DEFT, <event>_share and `women`, for all groupings. `age` is in completed years,
# and NA for never. Only the women of whom that is `known` count. The `counted` cohorts have rows of women already.
exact_age_rows <- function(data, settings, event, age, known = TRUE, women = paste0(event, "_women"), counted = NULL) {
  edges <- five_year_edges(settings)
  low <- head(edges, -1)
  totals <- head(low[low >= 20], 2)
  cohorts <- unique(data.frame(low = c(low, totals), high = c(edges[-1], rep(max(edges), length(totals)))))
  terms <- age_terms(cohorts$low, cohorts$high)
  members <- Map(function(low, high) data$women$age >= low & data$women$age < high & known, cohorts$low, cohorts$high)
  members <- do.call(sparse_columns, members)
  older <- which(cohorts$low >= 20)
  each_grouping(data, all = TRUE, function(d) {
    base <- times_rows(members, all_women_factor(data, d))
    n <- plain_sums(d, members)
    list(rows(d, women, terms, "total", weighted_sums(d, base), n = n, r_function = "sum",
              keep = by_group(d, !terms %in% counted) > 0),
         if (length(older) > 0) {
           fit <- median_fit(d, age, base[, older, drop = FALSE], cohorts$low[older], settings)
           median_age_rows(d, paste0("age_at_", event), terms[older], fit, n[, older, drop = FALSE], settings)
         },
         if (has_reports(data, d)) by_age_rows(d, paste0(event, "_share"), terms, cohorts$low, age, base, n, data,
                                               settings))
  })
}

median_age_rows <- function(d, measure, terms, fit, n, settings) {
  marks <- flags(size_flag(n, settings$limits$women), flag_if(is.na(fit$estimate), "not-reached"),
                 cluster_flag(fit$clusters, settings))
  marks[n == 0] <- "no-exposure"
  list(rows(d, measure, terms, "median", fit$estimate, fit$se, fit$limits, n, marks, r_function = fit$r_function),
       rows(d, paste0(measure, "_deft"), terms, "median", fit$deft, n = n, flags = marks))
}

# The all-women factors' own error is unknown. So there is none for the share who never had the event, or where
# they more than double the denominator.
by_age_rows <- function(d, measure, terms, low, age, base, n, data, settings) {
  own_age <- age[entry_rows(base)]
  bottom <- in_cells(d, base)
  mostly_inferred <- group_sums(d, bottom) > (2 + 1e-9) * weighted_sums(d, with_entries(base, base@x > 0))
  lapply(list(15, 18, 20, 22, 25, "never"), function(by) {
    never <- by == "never"
    top <- with_entries(base, if (never) base@x - !is.na(own_age) else (own_age < by) %in% TRUE)
    fit <- cell_ratios(d, in_cells(d, top), bottom)
    marks <- ratio_flags(fit, settings, n, settings$limits$women)
    fit$se[mostly_inferred | (never && data$ever_married)] <- NA
    design_rows(d, measure, paste0(terms, ": ", by), "proportion", fit, "logit", settings, n, marks,
             keep = if (never) TRUE else by_group(d, by <= low) > 0)
  })
}
