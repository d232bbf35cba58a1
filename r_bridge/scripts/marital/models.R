# One group's maximum-likelihood and Bayes estimates, under each matrix of misreporting.

include("marital/integration.R")
include("marital/chain.R")

# n women in each age group, of whom y gave birth. The whole sample's posterior moments come from a Metropolis chain.
model_rows <- function(group, n, y, ages, matrices, settings, seed) {
  seen <- n > 0
  terms <- rep(ages$terms, length(matrices))
  measures <- rep(ages$measures, length(matrices))
  scenarios <- rep(names(matrices), each = length(ages$terms))
  women <- c(n %*% (ages$sums > 0))
  marks <- base_flags(rbind(n), ages, settings$limits$women, boundary = rbind(y == 0 | y == n))
  sums <- ages$sums[seen, , drop = FALSE]
  n <- n[seen]
  y <- y[seen]
  ml <- bayes <- list(estimate = rep(NA, length(terms)), se = NA, slack = 0, r_function = "")
  if (any(seen)) {
    mixing <- lapply(matrices, among, seen)
    ml <- by_likelihood(y, n, mixing, sums)
    weights <- diff(ages$edges)[seen]^2 / if (settings$marital$prior == "appendix") n else 1
    coefficients <- do.call(cbind, lapply(mixing, crossprod, sums))
    bayes <- by_integration(y, n, weights, coefficients, settings$confidence, settings$marital$draws)
    if (group$by == "") bayes <- modifyList(bayes, by_chain(y, n, weights, coefficients, settings$marital$draws, seed))
  }
  known <- function(values) replace(rep_len(values %||% NA, length(terms)), rep_len(women == 0, length(terms)), NA)
  risk <- replace((ml$se / bayes$se)^2, which(bayes$se == 0), NA)
  risk_slack <- replace(risk * ((1 - pmin(as.list(bayes$slack)[["se"]] %||% 0, bayes$se / 2) / bayes$se)^-2 - 1), is.na(risk), 0)
  own_rows <- function(measure, method, estimate, se, limits, ...) {
    rows(group, measure, terms, method, known(estimate), known(se), lapply(limits, known), women, marks, scenarios, ...)
  }
  list(
    own_rows(measures, "ml", ml$estimate, ml$se, normal_limits(ml$estimate, ml$se, settings), "stats::glm"),
    own_rows(measures, "bayes", bayes$estimate, bayes$se, bayes[["limits"]], bayes$r_function, bayes$slack),
    own_rows("relative_risk", "bayes", risk, NA, NULL, bayes$r_function, risk_slack, keep = ages$is_total)
  )
}

# Equations 3.2 and 3.5, for each matrix and each column of `sums`.
by_likelihood <- function(y, n, mixing, sums) {
  fitted <- glm_rates(y, n)
  p <- do.call(cbind, lapply(mixing, `%*%`, fitted))
  variance <- ifelse(p < 1 - 1e-12, p * (1 - p) / n, 0)  # A rate of 1 but for rounding has none.
  list(estimate = c(crossprod(sums, p)), se = sqrt(c(crossprod(sums^2, variance))))
}

# Where none or all gave birth the logit is infinite, and the rate is its limit.
glm_rates <- function(y, n) {
  p <- as.numeric(y == n)
  free <- y > 0 & y < n
  if (!any(free)) return(p)
  # Rounding in the deviance grows with the counts, so the test of convergence must too.
  fit <- glm.fit(diag(sum(free)), cbind(y, n - y)[free, , drop = FALSE], family = binomial(), intercept = FALSE,
                 control = list(epsilon = 1e-13 * max(sum(n), 1000), maxit = 100))
  if (!fit$converged) stop("glm did not converge")
  replace(p, free, fit$fitted.values)
}
