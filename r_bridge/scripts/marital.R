# Marital fertility, recomputed with glm, mcmc::metrop and survey.
# Equation numbers are those of Verma, Nath and Dwivedi.

BURN_IN <- 10000
STEPS <- 100000
THINNING <- 5
STANDARD_ERRORS <- 4

# women: born, interview, weight, cluster, stratum; all are currently married. births: mother, date.
check_survey <- function(women, births, strata, all_clusters, edges, terms, ...) {
  months_ago <- women$interview[births$mother] - births$date
  women$gave_birth <- tabulate(births$mother[months_ago >= 1 & months_ago <= 12], nrow(women)) > 0
  women$age <- (women$interview - women$born) %/% 12
  rbind(check_models(data.frame(age = women$age, women = 1, births = women$gave_birth), edges, terms, ...),
        check_weighted(women, strata, all_clusters, edges, terms))
}

# women: age, gave_birth, weight, cluster, stratum.
check_weighted <- function(women, strata, all_clusters, edges, terms) {
  in_group <- count_by_age(seq_len(nrow(women)), women$age, nrow(women), edges)
  values <- cbind(in_group * women$gave_birth, in_group)
  colnames(values) <- c(paste0("y", seq_along(terms)), paste0("n", seq_along(terms)))
  totals <- survey_totals(cluster_totals(values, women, strata), strata, colnames(values), all_clusters)
  weights <- coef(totals)[paste0("n", seq_along(terms))]
  seen <- which(weights > 0)
  widths <- diff(edges)[seen]
  rates <- sprintf("y%d / n%d", seen, seen)
  formulas <- c(rates, paste(widths, "*", rates, collapse = " + "))
  fit <- survey::svycontrast(totals, setNames(lapply(formulas, str2lang), formulas))
  se <- sqrt(pmax(diag(vcov(fit)), 0))
  p <- coef(fit)[seq_along(seen)]
  simple <- p * (1 - p) * sum(weights) / weights[seen] / (sum(in_group) - 1)
  measure <- c(rep("asmfr", length(seen)), "tmfr")
  term <- c(terms[seen], "")
  rbind(answer("women", c(terms, ""), "design", "estimate", c(weights, sum(weights)), "survey::svytotal"),
        answer_with_se(measure, term, "design", coef(fit), se, "survey::svycontrast", "rho=1"),
        answer(paste0(measure, "_deft"), term, "design", "estimate",
               se / sqrt(pmax(c(simple, sum(widths^2 * simple)), 0)), "survey::svycontrast", "rho=1"))
}

# table: age, women, births. rho: scenario, value. `crossed` and `supplied` are matrices, row by row.
# `other_draws` is how many independent draws stand behind the values that these will be compared with.
check_models <- function(table, edges, terms, rho, crossed, supplied, appendix, confidence, other_draws, seed) {
  group <- findInterval(table$age, edges)
  by_age <- function(x) vapply(seq_along(terms), function(a) sum(x[group == a]), 0)
  n <- by_age(table$women)
  y <- by_age(table$births)
  counted <- rbind(answer("women", c(terms, ""), "count", "estimate", c(n, sum(n)), "sum"),
                   answer("births", c(terms, ""), "count", "estimate", c(y, sum(y)), "sum"))
  seen <- n > 0
  matrices <- lapply(misreporting_matrices(length(terms), rho, crossed, supplied), among, seen)
  n <- n[seen]
  y <- y[seen]
  widths <- diff(edges)[seen]
  measure <- c(rep("asmfr", length(n)), "tmfr")
  term <- c(terms[seen], "")
  fitted <- glm_rates(y, n)
  posterior <- metropolis(y, n, widths^2 / if (appendix) n else 1, seed)

  check_scenario <- function(scenario) {
    mixing <- matrices[[scenario]]
    p <- c(mixing %*% fitted)
    variance <- ifelse(p < 1 - 1e-12, p * (1 - p) / n, 0)  # A rate of 1 but for rounding has none.
    ml <- c(p, sum(widths * p))
    ml_se <- sqrt(c(variance, sum(widths^2 * variance)))
    total <- length(ml)
    wald <- ml[total] + c(-1, 1) * qnorm(0.5 + confidence / 2) * ml_se[total]
    coefficients <- rbind(mixing, widths %*% mixing)
    bayes <- as.data.frame(t(apply(coefficients, 1, posterior_moments, posterior, other_draws)))
    hpd <- posterior_interval(c(posterior$chain %*% coefficients[total, ]), confidence, other_draws)
    risk <- (ml_se[total] / bayes$sd[total])^2
    simulated <- function(measure, term, statistic, value, error) {
      answer(measure, term, "bayes", statistic, if (posterior$converged) value else NA * value,
             "mcmc::metrop", scenario, STANDARD_ERRORS * error)
    }
    rbind(answer_with_se(measure, term, "ml", ml, ml_se, "stats::glm", scenario),
          answer("tmfr", "", "ml", c("lower", "upper"), wald, "stats::glm", scenario),
          simulated(measure, term, "estimate", bayes$mean, bayes$mean_error),
          simulated(measure, term, "se", bayes$sd, bayes$sd_error),
          simulated("tmfr", "", c("lower", "upper"), hpd$limits, hpd$error),
          simulated("relative_risk", "", "estimate", risk, 2 * risk * bayes$sd_error[total] / bayes$sd[total]))
  }
  do.call(rbind, c(list(counted), lapply(names(matrices), check_scenario)))
}

misreporting_matrices <- function(groups, rho, crossed, supplied) {
  uniform <- function(rho) {
    if (groups == 1) diag(1) else rho * diag(groups) + (1 - rho) / (groups - 1) * (1 - diag(groups))
  }
  matrices <- setNames(lapply(rho$value, uniform), rho$scenario)
  if (!is.null(crossed)) matrices$empirical <- row_shares(matrix(crossed, groups, byrow = TRUE))
  if (!is.null(supplied)) matrices$matrix <- matrix(supplied, groups, byrow = TRUE)
  matrices
}

# An empty row is taken as correctly reported.
row_shares <- function(counts) proportions(counts + diag(rowSums(counts) == 0, nrow(counts)), 1)

# The matrix among the age groups that have women. Each row keeps its sum.
among <- function(mixing, seen) {
  kept <- mixing[seen, seen, drop = FALSE]
  row_shares(kept) * ifelse(rowSums(kept) > 0, rowSums(mixing)[seen], 1)
}

# Where none or all gave birth the logit is infinite, and the rate is its limit.
glm_rates <- function(y, n) {
  p <- as.numeric(y == n)
  free <- y > 0 & y < n
  if (!any(free)) return(p)
  # Rounding in the deviance grows with the counts, so the test of convergence must too.
  fit <- glm(cbind(y, n - y)[free, , drop = FALSE] ~ 0 + diag(sum(free)), binomial,
             control = list(epsilon = 1e-13 * max(sum(n), 1000), maxit = 100))
  replace(p, free, if (fit$converged) fitted(fit) else NA)
}

# A random-walk chain on the logits of equation 2.14, with the posterior mean and covariance of p.
metropolis <- function(y, n, weights, seed) {
  free <- y > 0 & y < n
  limits <- as.numeric(y == n)
  posterior <- list(chain = matrix(limits, STEPS / THINNING, length(n), byrow = TRUE), mean = limits,
                    covariance = diag(0, length(n)), converged = TRUE)
  if (!any(free)) return(posterior)
  y <- y[free]
  n <- n[free]
  weights <- weights[free]
  # The Jacobian of the logit, p(1 - p), cancels the -1 in each exponent.
  log_density <- function(logit) {
    odds <- exp(logit)
    0.5 * log(sum(weights * odds / (1 + odds)^2)) + sum(y * logit - n * log1p(odds))
  }
  set.seed(seed, kind = "Mersenne-Twister", normal.kind = "Inversion")
  step <- 2.38 / sqrt(length(n)) * sqrt(trigamma(y) + trigamma(n - y))
  run <- mcmc::metrop(log_density, qlogis(y / n), (BURN_IN + STEPS) / THINNING, nspac = THINNING, scale = step)
  p <- plogis(run$batch[-seq_len(BURN_IN / THINNING), , drop = FALSE])

  # The score of each logit is y - n p + pull, and its mean is zero. Used as a control variate it takes
  # most of the noise out of the chain's moments, while the allowance stays that of its plain averages.
  # Without it, chance alone would break a limit of four standard errors in many a run of 700 groups.
  terms <- sweep(p * (1 - p), 2, weights, "*")
  pull <- terms * (0.5 - p) / rowSums(terms)
  mean <- (y + colMeans(pull)) / n
  posterior$chain[, free] <- p
  posterior$mean[free] <- mean
  covariance <- (diag(colMeans(p * (1 - p)), length(n)) + cov(pull, p)) / n
  # Either of a pair's two identities gives its covariance. That of the larger group is the less noisy.
  share <- outer(n^2, n^2, function(own, other) own / (own + other))
  posterior$covariance[free, free] <- share * covariance + t(share * covariance)
  # A chain that has not settled misses the identity, and would earn itself a wide allowance.
  errors <- apply(p, 2, monte_carlo_error, Inf)
  posterior$converged <- all(abs(colMeans(p) - mean) < 8 * errors & errors < 0.1 * apply(p, 2, sd))
  posterior
}

# The standard error of the gap between a chain's average and that of `other_draws` independent draws.
# Geyer's initial convex sequence counts the autocorrelation.
monte_carlo_error <- function(x, other_draws) {
  variances <- mcmc::initseq(x)
  sqrt(variances$var.con / length(x) + variances$gamma0 / other_draws)
}

posterior_moments <- function(coefficients, posterior, other_draws) {
  mean <- sum(coefficients * posterior$mean)
  sd <- sqrt(c(coefficients %*% posterior$covariance %*% coefficients))
  if (sd == 0) return(c(mean = mean, sd = 0, mean_error = 0, sd_error = 0))
  x <- c(posterior$chain %*% coefficients)
  c(mean = mean, sd = sd, mean_error = monte_carlo_error(x, other_draws),
    sd_error = monte_carlo_error((x - mean)^2, other_draws) / (2 * sd))
}

shortest_interval <- function(x, confidence) {
  x <- sort.int(x, method = "quick")
  span <- floor(confidence * length(x))
  start <- which.min(diff(x, lag = span))
  x[c(start, start + span)]
}

# The limits of a shortest interval settle as the cube root of the draws, and not as the square root.
# So their error comes from their spread over stretches of the chain, scaled at that rate.
posterior_interval <- function(x, confidence, other_draws, stretches = 50) {
  if (all(x == x[1])) return(list(limits = x[1:2], error = 0))
  limits <- shortest_interval(x, confidence)
  each <- apply(matrix(x, ncol = stretches), 2, shortest_interval, confidence)
  own <- sqrt(rowMeans((each - limits)^2)) / stretches^(1 / 3)
  effective_draws <- var(x) / monte_carlo_error(x, Inf)^2
  list(limits = limits, error = own * sqrt(1 + (effective_draws / other_draws)^(2 / 3)))
}

# Reported and rebuilt ages. dates: born, marriage, gauna, first_birth, interview, of married women.
rebuild_ages <- function(dates, ages, midpoint) {
  dates$reported <- (dates$interview - dates$born) %/% 12
  dates <- dates[which(dates$first_birth >= dates$marriage & dates$reported >= ages[1] &
                         dates$reported <= ages[2]), ]
  years <- function(from, to) floor((to - from) / 12) + midpoint / 2
  with(dates, {
    by_gauna <- !is.na(gauna) & gauna >= marriage & gauna <= first_birth
    between <- ifelse(by_gauna, years(marriage, gauna) + years(gauna, first_birth), years(marriage, first_birth))
    list(reported = reported, rebuilt = floor(years(born, marriage) + between + years(first_birth, interview)))
  })
}

check_matrix <- function(dates, ages, midpoint, edges, terms) {
  groups <- lapply(rebuild_ages(dates, ages, midpoint), function(age) {
    factor(findInterval(age, edges, all.inside = TRUE), seq_along(terms))
  })
  shares <- row_shares(unclass(table(groups)))
  rbind(answer("misreporting", outer(terms, terms, paste, sep = " x "), "share", "estimate", shares, "table", "empirical"),
        answer("misreporting_sum", terms, "share", "estimate", colSums(shares), "table", "empirical"))
}

# For the quality analysis, which rebuilds ages in the same way.
check_age_gaps <- function(dates, ages, midpoint, gaps) {
  found <- rebuild_ages(dates, ages, midpoint)
  women <- tabulate(match(found$reported - found$rebuilt, gaps), length(gaps))
  answer("age_gap", gaps, "share", "estimate", women / length(found$reported), "table")
}
