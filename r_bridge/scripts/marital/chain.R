# The posterior's moments from mcmc::metrop.

BURN_IN <- 10000
STEPS <- 100000
THINNING <- 5
STANDARD_ERRORS <- 4

# Each column of `coefficients` is a sum of rates. The slack counts the chain's error and that of `draws` other draws.
by_chain <- function(y, n, weights, coefficients, draws, seed) {
  posterior <- metropolis(y, n, weights, seed)
  if (!posterior$converged) stop("the Metropolis chain did not settle")
  found <- unname(apply(coefficients, 2, posterior_moments, posterior, draws))
  list(estimate = found[1, ], se = found[2, ], r_function = "mcmc::metrop",
       slack = list(estimate = STANDARD_ERRORS * found[3, ], se = STANDARD_ERRORS * found[4, ]))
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
  # Without it, chance alone would break a limit of four standard errors now and then.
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

# The standard error of the gap between a chain's average and that of `draws` independent draws.
# Geyer's initial convex sequence counts the autocorrelation.
monte_carlo_error <- function(x, draws) {
  variances <- mcmc::initseq(x)
  sqrt(variances$var.con / length(x) + variances$gamma0 / draws)
}

posterior_moments <- function(coefficients, posterior, draws) {
  mean <- sum(coefficients * posterior$mean)
  sd <- sqrt(c(coefficients %*% posterior$covariance %*% coefficients))
  if (sd == 0) return(c(mean = mean, sd = 0, mean_error = 0, sd_error = 0))
  x <- c(posterior$chain %*% coefficients)
  c(mean = mean, sd = sd, mean_error = monte_carlo_error(x, draws),
    sd_error = monte_carlo_error((x - mean)^2, draws) / (2 * sd))
}
