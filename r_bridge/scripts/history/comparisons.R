# What follows from the current rates: the mean age at childbearing, differences in the TFR, and rate ratios.

MOST_GROUPS_IN_MODEL <- 1000

current_rows <- function(data, settings) {
  window <- window_of_rates(data, settings)
  if (!window_is_recorded(data, window)) return(NULL)
  edges <- rate_edges(settings)
  births <- births_by_age(data, births_within(data$births, window), edges, is_last_year(settings))
  years <- years_by_age(data$women, window, edges, is_last_year(settings))
  whole <- domains_of(data, data$groupings[[1]])
  each_grouping(data, all = TRUE, function(d) {
    fit <- cell_ratios(d, in_cells(d, births), in_cells(d, times_rows(years, all_women_factor(data, d))))
    fit$n <- plain_sums(d, years)
    tfr <- sum_of_ratios(d, fit, diff(edges))
    # Each cell's place among the whole sample's clusters.
    d$unit <- match(d$cell_cluster, whole$cell_cluster)
    list(mean_age_rows(d, fit, tfr, edges, settings),
         if (has_reports(data, d) && d$count > 1) {
           list(difference_rows(data, d, whole, fit, tfr, edges, settings),
                rate_ratio_rows(d, whole, fit, tfr, edges, settings))
         })
  })
}

mean_age_rows <- function(d, fit, tfr, edges, settings) {
  moment <- sum_of_ratios(d, fit, diff(edges) * (head(edges, -1) + diff(edges) / 2))
  mean <- ifelse(tfr$estimate > 0, moment$estimate / tfr$estimate, NA)
  scores <- zero_if_na((moment$scores - at_cells(d, mean) * tfr$scores) / at_cells(d, tfr$estimate))
  se <- replace(sqrt(design_variance(d, scores)), is.na(mean + tfr$se), NA)
  marks <- flags(rate_total_flag(fit$n, edges, settings), incomplete_flag(fit$n), flag_if(is.na(mean), "no-births"),
                 flag_if(!is.na(mean) & is.na(se), "one-cluster"), cluster_flag(tfr$clusters, settings))
  design_rows(d, "age_at_childbearing", "", "mean", list(estimate = mean, se = se, df = tfr$df), "plain", settings,
              rowSums(fit$n), marks)
}

# Clusters x `groups`: each cell's `value` in its group's column.
spread_by_group <- function(d, whole, value, groups) {
  tally_by(value, d$unit, whole$cells, match(d$cell_group, groups), length(groups))
}

difference_rows <- function(data, d, whole, fit, tfr, edges, settings) {
  others <- function(own) t(colSums(own) - t(own))
  years <- others(fit$denominator)
  rate <- ifelse(years > 0, others(fit$numerator) / years, 0)
  slope <- ifelse(years > 0, by_group(d, diff(edges)) / years, 0)
  gradient <- cbind(slope, -rate * slope)
  cells <- cbind(fit$top, fit$bottom)
  everyone <- sum_by(cells, d$unit, whole$cells)
  exposure <- rowSums(fit$bottom)
  all_exposure <- c(sum_by(exposure, d$unit, whole$cells))
  own <- tfr$scores + rowSums(cells * at_cells(d, gradient))
  rest <- do.call(rbind, lapply(in_blocks(d$count), function(groups) {
    scores <- spread_by_group(d, whole, own, groups) - tcrossprod(everyone, gradient[groups, , drop = FALSE])
    outside <- all_exposure - spread_by_group(d, whole, exposure, groups)
    cbind(variance = c(design_variance(whole, scores)), df = c(degrees_of_freedom(whole, outside)),
          clusters = colSums(outside > 0))
  }))
  clusters <- pmin(c(tfr$clusters), rest[, "clusters"])
  comparable <- rowSums((years > 0) != (fit$denominator > 0)) == 0 & !is.na(c(tfr$estimate))
  estimate <- ifelse(comparable, c(tfr$estimate - rate %*% diff(edges)), NA)
  se <- ifelse(comparable & clusters > 1, sqrt(pmax(rest[, "variance"], 0)), NA)
  df <- cbind(t = pmin(clusters - 1, max(length(data$cluster_stratum) - nrow(data$strata), 1)),
              design = pmin(c(tfr$df), rest[, "df"])) + 0 * se

  has_births <- rowSums(fit$numerator) > 0
  sides <- paste(rate_total_flag(fit$n, edges, settings),
                 rate_total_flag(round(12 * others(fit$n)) / 12, edges, settings))
  too_few <- grepl("too-few-cases", sides)
  no_births <- !has_births | sum(has_births) < 2
  marks <- flags(flag_if(too_few, "too-few-cases"), flag_if(!too_few & grepl("few-cases", sides), "few-cases"),
                 flag_if(!comparable | rowSums(fit$n == 0) > 0, "incomplete"),
                 flag_if(comparable & is.na(se), "one-cluster"),
                 flag_if(no_births, "no-births"), cluster_flag(clusters, settings))
  p <- 2 * pt(-abs(estimate / se), df)
  p <- matrix(p, d$count) + ifelse(se > 0 & !too_few & !no_births, 0, NA)
  # Two groups make one comparison, not two.
  holm <- if (d$count > 2) apply(p, 2, p.adjust, "holm") else p
  reach <- qt((1 + settings$confidence) / 2, df[, if (settings$intervals == "design") "design" else "t"]) * se
  with_terms(paste(d$names, "vs rest"),
    rows(d, "tfr_difference", "", "ratio", estimate, se, list(lower = estimate - reach, upper = estimate + reach),
         rowSums(fit$n), marks, r_function = whole$r_function),
    rows(d, "tfr_difference_df", "", colnames(df), df, flags = marks, r_function = "rowsum"),
    rows(d, "tfr_difference_p", "", colnames(df), p, flags = marks, r_function = "stats::pt"),
    rows(d, "tfr_difference_p", "", c("holm", "design-holm"), holm, flags = marks, r_function = "stats::p.adjust"))
}

# Rows whose term differs by group.
with_terms <- function(terms, ...) transform(bind_rows(...), term = terms)

# The groups reached from the reference by stepping to an age along `out` and back along `back`.
reachable <- function(out, back, reference) {
  reached <- seq_len(nrow(out)) == reference
  for (step in seq_len(ncol(out))) reached <- reached | c(back %*% crossprod(out, reached)) > 0
  reached
}

rate_ratio_rows <- function(d, whole, fit, tfr, edges, settings) {
  has_births <- rowSums(fit$numerator) > 0
  if (d$count > MOST_GROUPS_IN_MODEL || !any(has_births)) return(NULL)
  women <- tabulate(d$codes, d$count)
  chosen <- settings$history$reference[tolower(names(settings$history$reference)) == tolower(d$by)]
  reference <- if (length(chosen) > 0) match(chosen[[length(chosen)]], d$names) else which.max(women * has_births)
  bands <- five_year_edges(settings)
  to_bands <- outer(findInterval(head(edges, -1), bands), seq_along(bands[-1]), "==")
  model <- poisson_ratios(d, whole, fit$top %*% to_bands, fit$bottom %*% to_bands, reference)
  level <- (1 + settings$confidence) / 2
  reach <- model$log_se * if (settings$intervals == "design") qt(level,
                                                                 pmin(c(tfr$df), tfr$df[reference])) else qnorm(level)
  spread <- ifelse(reach < 700, exp(reach), NA)
  marks <- flags(size_flag(pmin(women, women[reference]), settings$limits$women),
                 flag_if(is.na(model$ratio) & has_births, "not-estimable"), flag_if(!has_births, "no-births"),
                 flag_if(!is.na(model$ratio) & is.na(model$log_se), "one-cluster"),
                 cluster_flag(pmin(c(tfr$clusters), tfr$clusters[reference]), settings))
  with_terms(paste(d$names, "vs", d$names[reference])[-reference],
    rows(d, "rate_ratio", "", "poisson", model$ratio, model$ratio * model$log_se,
         list(lower = model$ratio / spread, upper = model$ratio * spread), women, marks,
         r_function = "stats::loglin", keep = seq_len(d$count) != reference))
}

# log E(births) = log(years) + age + group, fitted to the totals, with the design's sandwich variance.
poisson_ratios <- function(d, whole, cell_births, cell_years, reference) {
  births <- group_sums(d, cell_births)
  years <- group_sums(d, cell_years)
  # A group or an age with no births has no finite coefficient, nor has one linked only through such.
  finite <- reachable(births > 0, years > 0, reference) & reachable(years > 0, births > 0, reference)
  compared <- setdiff(which(finite), reference)
  ratio <- log_se <- rep(NA_real_, d$count)
  if (length(compared) == 0) return(list(ratio = ratio, log_se = log_se))
  ages <- which(colSums(births[finite, , drop = FALSE]) > 0)
  births <- births[, ages, drop = FALSE] * finite
  years <- years[, ages, drop = FALSE] * finite
  fitted <- loglin(births, list(1, 2), start = years, fit = TRUE, eps = 1e-13 * max(births), iter = 1e5,
                   print = FALSE)$fit
  used <- which(years > 0)
  rates <- replace(fitted, used, fitted[used] / years[used])
  mu <- fitted[compared, , drop = FALSE]
  bread <- solve(rbind(cbind(diag(colSums(fitted), length(ages)), t(mu)),
                       cbind(mu, diag(rowSums(mu), length(compared)))) / max(mu)) / max(mu)
  at <- length(ages) + seq_along(compared)
  # The fitted log rates are exactly additive, so weighted least squares returns their coefficients.
  weighted <- fitted * log(replace(rates, -used, 1))
  ratio[compared] <- exp(bread[at, , drop = FALSE] %*% c(colSums(weighted), rowSums(weighted)[compared]))

  inside <- at_cells(d, years > 0)
  residuals <- inside * (cell_births[, ages, drop = FALSE] - cell_years[, ages, drop = FALSE] * at_cells(d, rates))
  scores <- cbind(sparse_tally(rep(d$unit, length(ages)), c(col(residuals)), whole$cells, length(ages), residuals),
                  sparse_tally(d$unit, match(d$cell_group, compared), whole$cells, length(compared),
                               rowSums(residuals)))
  log_se[compared] <- sqrt(unlist(lapply(in_blocks(length(at)), function(block) {
    design_variance(whole, as.matrix(scores %*% bread[, at[block], drop = FALSE]))
  })))
  clusters <- c(group_sums(d, cbind(rowSums(inside * cell_years[, ages, drop = FALSE]) > 0)))
  list(ratio = ratio, log_se = replace(log_se, pmin(clusters, clusters[reference]) < 2, NA))
}
