# What follows from the papers' printed numbers, by other routes than Python takes.

computed <- function(scenario, measure, term, value, r_function, slack = 0) {
  answer(measure, term, "computed", "estimate", value, r_function, scenario, slack)
}

# Pasupuleti: family size from the totals c, and each curve's moments by numerical integration.
#   curves: one row for each order, with c and either lambda, mu or m, sigma1, sigma2
check_curves <- function(curves) {
  k <- nrow(curves)
  moments <- sapply(seq_len(k), function(order) with(curves[order, ], {
    density <- if (is.na(mu)) {
      function(x) dnorm(x, m, ifelse(x <= m, sigma1, sigma2))
    } else {
      function(x) sqrt(lambda / (2 * pi * x^3)) * exp(-lambda / (2 * mu) * (x / mu + mu / x - 2))
    }
    edges <- if (is.na(mu)) m + c(-100, 0, 100) else c(1, mu, 200)
    expected <- function(g) sum(sapply(1:2, function(i) {
      integrate(function(x) g(x) * density(x), edges[i], edges[i + 1], rel.tol = 1e-10)$value
    }))
    mean <- expected(identity)
    c(mean, expected(function(x) (x - mean)^2))
  }))
  ppr <- curves$c / c(1, curves$c[-k])
  reached <- cumprod(c(1, ppr))
  rbind(
    computed("parameters", "ppr", 0:(k - 1), ppr, "arithmetic"),
    computed("parameters", "children", c(0:(k - 1), paste0(k, "+")), reached * c(1 - ppr, 1), "arithmetic"),
    computed("parameters", "tfr", "", sum(reached[-1]), "arithmetic"),
    computed("parameters", "mean_age", 1:k, moments[1, ], "stats::integrate"),
    computed("parameters", "age_variance", 1:k, moments[2, ], "stats::integrate")
  )
}

# Pasupuleti's Figure 2. `features` has one row for each region.
check_linkage <- function(features) {
  heights <- hclust(dist(scale(features)), "single")$height
  computed("linkage", "height", seq_along(heights), heights, "stats::hclust")
}

# Maheshwari's estimates. The posterior mean is integrated from the likelihood and the prior.
check_estimates <- function(women_kept, months_waited, alpha_moments, alpha_ml, beta_ml) {
  wait <- months_waited / women_kept
  geometric <- 1 / (1 + wait)
  beta_moments <- wait * (alpha_moments - 1)
  log_posterior <- function(p) {
    women_kept * log(p) + months_waited * log1p(-p) + dbeta(p, alpha_ml, beta_ml, log = TRUE)
  }
  area <- function(g) {
    integrand <- function(p) g(p) * exp(log_posterior(p) - log_posterior(geometric))
    integrate(integrand, 0.8 * geometric, 1.2 * geometric, rel.tol = 1e-10)$value
  }
  values <- c(
    mean_wait = wait, theta_geometric = geometric, beta_moments = beta_moments,
    theta_moments = alpha_moments / (alpha_moments + beta_moments), theta_ml = alpha_ml / (alpha_ml + beta_ml)
  )
  rbind(
    computed("sums", names(values), "", values, "arithmetic"),
    computed("sums", "theta_bayes", "", area(identity) / area(function(p) 1), "stats::integrate")
  )
}

# Maheshwari's score, by symbolic differentiation of equation 5. `table` has wait and women.
check_score <- function(table, alpha, beta) {
  term <- quote(lgamma(alpha + 1) + lgamma(wait + beta) - lgamma(wait + alpha + beta + 1) -
                  lgamma(alpha) - lgamma(beta) + lgamma(alpha + beta))
  wait <- table$wait
  score <- sapply(c("alpha", "beta"), function(name) sum(table$women * eval(D(term, name))))
  computed("slope", "score", 6:7, score, "stats::D")
}

# Verma's posterior of the total, by weighting draws from the beta distributions in equation 2.14.
#   counts: women, births, width    mixing: the misreporting matrix, column after column
check_posterior <- function(counts, mixing, term, draws, seed) {
  set.seed(seed)
  mixing <- matrix(mixing, nrow(counts))
  p <- matrix(rbeta(nrow(counts) * draws, counts$births, counts$women - counts$births), nrow(counts))
  weight <- sqrt(colSums(counts$width^2 * p * (1 - p)))
  posterior <- cov.wt(cbind(colSums(counts$width * mixing %*% p)), weight / sum(weight))
  mixed <- drop(mixing %*% (counts$births / counts$women))
  risk <- sum(counts$width^2 * mixed * (1 - mixed) / counts$women) / drop(posterior$cov)
  # Both sides draw. Five standard errors keep chance out of a hundred such comparisons.
  slack <- 5 * sqrt(2 / draws) * c(sqrt(drop(posterior$cov)), sqrt(2) * risk)
  computed("stand-in", c("bayes", "relative_risk"), term, c(posterior$center, risk), "stats::rbeta", slack)
}

# Bhattacharyya's equations 2 to 4, from the covariance matrix of the multivariate hypergeometric law.
#   counts: stratum, age, women, births    sizes: each stratum's population
#   x, y: the two ages of the examples     lived: the years lived at each age
#   measures, terms: the rows wanted
check_stratified <- function(counts, sizes, x, y, lived, scenario, measures, terms) {
  ages <- max(counts$age)
  # From the kinds of women (with a birth, without) to the totals (births, women).
  to_totals <- kronecker(rbind(c(1, 0), c(1, 1)), diag(ages))
  totals <- 0
  covariance <- 0
  for (h in seq_along(sizes)) {
    own <- counts[counts$stratum == h, ]
    taken <- sum(own$women)
    share <- c(own$births, own$women - own$births) / taken
    of_kinds <- taken * (sizes[h] - taken) / (sizes[h] - 1) * (diag(share) - tcrossprod(share))
    totals <- totals + drop(sizes[h] * to_totals %*% share)
    covariance <- covariance + (sizes[h] / taken)^2 * to_totals %*% of_kinds %*% t(to_totals)
  }
  b <- seq_len(ages)
  f <- ages + b
  rate <- totals[b] / totals[f]
  gradient <- cbind(diag(1 / totals[f]), diag(-rate / totals[f]))
  errors <- gradient %*% covariance %*% t(gradient)
  bias <- (rate * diag(covariance[f, f]) - diag(covariance[b, f])) / totals[f]^2
  corrected <- function(weights) drop(weights %*% errors %*% weights) - sum(weights * bias)^2
  first <- counts[counts$stratum == 1, ]
  taken <- round(sum(first$women))
  of_age <- round(sizes[1] * first$women[x] / taken)
  values <- c(
    bias = bias[x], mse = errors[x, x], mpe = errors[x, y], tfr_mse = corrected(rep(5, ages)),
    nrr_mse = corrected(lived), women = sum(0:taken * dhyper(0:taken, of_age, sizes[1] - of_age, taken))
  )
  computed(scenario, measures, terms, values[measures], "hypergeometric moments")
}
