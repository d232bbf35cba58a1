# Tests of heterogeneity, of fit and of differences, and the observed shares that the fit is drawn against.

CLASS_STARTS <- c(0, 1, 2, 3, 6, 9, 12, 18, 24, 36, 48, 60, 90, 120)
LEAST_AT_RISK <- 10
MONTHS_WITH_SHARES <- 60

chi_square_rows <- function(group, measure, term, method, statistic, df, n, flags) {
  # Near zero, rounding in a statistic moves its p-value much further.
  p <- pchisq(statistic + c(0, 1e-9), df, lower.tail = FALSE)
  rows(group, paste0(measure, c("", "_df", "_p")), term, method, c(statistic, df, p[1]), n = n, flags = flags,
       r_function = "stats::pchisq", slack = c(0, 0, max(p[1] - p[2], 0, na.rm = TRUE)))
}

test_rows <- function(group, found, method) {
  fit <- found[["fit"]]
  own_rows <- function(measure, values, r_function) {
    rows(group, paste0(measure, c("", "_p")), "", method, values, n = found$n,
         flags = flags(found$flags, found[["cluster_flag"]]), r_function = r_function)
  }
  score_rows <- function(z, r_function) own_rows("score", c(z, pnorm(-z)), r_function)
  if (found$weighted) return(score_rows(found[["design"]]$score %||% NA_real_, found$r_function))
  if (is.null(fit)) {
    return(list(score_rows(NA_real_, ""), own_rows("lr", c(NA, NA), ""),
                chi_square_rows(group, "goodness_of_fit", "", method, NA_real_, NA_real_, found$n, found$flags)))
  }
  lr <- 2 * (fit$loglik - fit$geometric)
  list(own_rows("lr", c(lr, if (lr > 0) pchisq(lr, 1, lower.tail = FALSE) / 2 else 1), "stats::pchisq"),
       score_rows(trend_score(found$table), "stats::prop.trend.test"), goodness_rows(group, found, method))
}

# The score for the shape is that for a trend in the hazard, which makes it a test in a table of proportions.
trend_score <- function(table) {
  at_risk <- table$conceived + table$passed
  seen <- at_risk > 0
  if (sum(seen) < 2) return(NA_real_)
  trend <- suppressWarnings(prop.trend.test(table$conceived[seen], at_risk[seen], table$t[seen]))$statistic
  sign(weighted.mean(table$t, at_risk) - weighted.mean(table$t, table$conceived)) * sqrt(unname(trend))
}

goodness_rows <- function(group, found, method) {
  table <- found$table
  fit <- found$fit
  t <- 0:max(table$t, CLASS_STARTS)
  padded <- function(x) c(x, numeric(length(t) - length(x)))
  hazard <- fit$theta / (1 + fit$shape * t)
  if (method == "censored") {
    expected <- padded(table$conceived + table$passed) * hazard
    variance <- expected * (1 - hazard)
  } else {
    expected <- variance <- -diff(c(found$n * cumprod(c(1, head(1 - hazard, -1))), 0))
  }
  starts <- 0
  for (start in CLASS_STARTS[-1]) {
    if (min(sum(expected[t >= max(starts) & t < start]), sum(expected[t >= start])) >= 5 - 1e-6) starts <- c(starts, start)
  }
  classes <- rowsum(cbind(padded(table$conceived), expected, variance), findInterval(t, starts))
  ends <- c(starts[-1] - 1, Inf)
  terms <- ifelse(is.infinite(ends), paste0(starts, "+"), ifelse(ends > starts, paste0(starts, "-", ends), starts))
  df <- length(starts) - (method == "ml") - 1 - (fit$shape > 0)
  statistic <- sum((classes[, 1] - classes[, 2])^2 / classes[, 3])
  if (df <= 0) statistic <- df <- NA_real_
  list(rows(group, rep(c("observed", "expected"), each = length(terms)), terms, method, classes[, 1:2], n = found$n,
            flags = found$flags, r_function = "rowsum"),
       chi_square_rows(group, "goodness_of_fit", "", method, statistic, df, found$n, found$flags))
}

# Kaplan and Meier's product, which for complete waits is the plain share.
share_rows <- function(group, found, method) {
  if (is.null(found[["fit"]])) return(NULL)
  at_risk <- found$table$conceived + found$table$passed
  hazard <- (found$table$conceived / at_risk)[if (method == "censored") at_risk >= LEAST_AT_RISK - 1e-9 else at_risk > 0]
  shares <- head(hazard * cumprod(c(1, 1 - hazard))[seq_along(hazard)], MONTHS_WITH_SHARES)
  rows(group, "wait_share", seq_along(shares) - 1, method, shares, n = found$n, flags = found$flags, r_function = "cumprod")
}

# Among the samples that are large enough to print.
comparison_rows <- function(group, samples, measure, term, method, settings) {
  weighted <- samples[[1]]$weighted
  usable <- function(each) {
    !is.null(each[["fit"]]) && each$n >= settings$limits$women[1] && !(weighted && is.null(each[["design"]]))
  }
  samples <- Filter(usable, samples)
  of_each <- function(value) vapply(samples, value, 0)
  statistic <- df <- NA_real_
  if (length(samples) > 1 && weighted) {
    theta <- of_each(function(each) each$fit$theta)
    precision <- of_each(function(each) each$design$se[["theta"]]^-2)
    statistic <- sum(precision * (theta - weighted.mean(theta, precision))^2)
    df <- length(samples) - 1
  } else if (length(samples) > 1) {
    column <- function(name) unlist(lapply(samples, function(each) each$table[[name]]), use.names = FALSE)
    t <- column("t")
    pooled <- maximise(life_table(c(t, t), rep(c(FALSE, TRUE), each = length(t)), c(column("conceived"), column("waiting"))))
    statistic <- max(2 * (sum(of_each(function(each) each$fit$loglik)) - pooled$loglik), 0)
    df <- 2 * (length(samples) - 1)
  }
  marks <- flag_if(any(unlist(lapply(samples, `[[`, "cluster_flag")) != ""), "few-clusters")
  n <- sum(of_each(function(each) each$n))
  list(chi_square_rows(group, measure, term, method, statistic, df, n, marks), if (weighted) {
    p <- pf(statistic / df, df, min(of_each(function(each) each$df), Inf), lower.tail = FALSE)
    rows(group, paste0(measure, "_design_p"), term, method, p, n = n, flags = marks, r_function = "stats::pf")
  })
}
