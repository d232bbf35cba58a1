# The curves. `p` is c and then the curve's own parameters; `ages` gives the mean, variance and quartiles.
# `many` is `rate` for a matrix with one `p` in each row.

wald_rate <- deriv(~ c * sqrt(lambda / (2 * pi * x^3)) * exp(-lambda * (x - mu)^2 / (2 * mu^2 * x)),
                   c("c", "lambda", "mu"), function(x, c, lambda, mu) NULL)
pk1_rate <- deriv(~ c * dnorm((x - m) / (left * s1 + (1 - left) * s2)) / (left * s1 + (1 - left) * s2),
                  c("c", "m", "s1", "s2"), function(x, left, c, m, s1, s2) NULL)
gamma_rate <- deriv(~ c * exp((shape - 1) * log((x - start) / scale) - (x - start) / scale - lgamma(shape)) / scale,
                    c("c", "shape", "scale", "start"), function(x, c, shape, scale, start) NULL)
beta_rate <- deriv(~ c * exp((a - 1) * log(x - start) + (b - 1) * log(end - x) - (a + b - 1) * log(end - start) +
                               lgamma(a + b) - lgamma(a) - lgamma(b)),
                   c("c", "a", "b", "start", "end"), function(x, c, a, b, start, end) NULL)
# A rate and its gradient where `inside` holds, and zeros at the other ages.
on_support <- function(rate, x, p, inside) {
  own <- do.call(rate, c(list(x[inside]), as.list(unname(p))))
  gradient <- matrix(0, length(x), length(p))
  gradient[inside, ] <- attr(own, "gradient")
  structure(replace(numeric(length(x)), inside, own), gradient = gradient)
}
wald_cdf <- function(x, p) {
  x <- pmax(x, 1e-9)
  pnorm(sqrt(p[2] / x) * (x / p[3] - 1)) +
    exp(2 * p[2] / p[3] + pnorm(-sqrt(p[2] / x) * (x / p[3] + 1), log.p = TRUE))
}

CURVES <- list(
  wald = list(
    names = c("c", "lambda", "mu"), lower = c(0, 1, 5), upper = c(Inf, 1e6, 100), c_range = c(0.5, 2),
    starts = function(mean, sd) list(c(mean^3 / sd^2, mean)),
    rate = function(x, p) wald_rate(pmax(x, 1e-9), p[1], p[2], p[3]),
    many = function(x, p) wald_rate(pmax(x, 1e-9), p[, 1], p[, 2], p[, 3]), worst_condition = 1e6,
    cdf = wald_cdf,
    ages = function(p) c(p[3], p[3]^3 / p[2], vapply(QUARTILES, function(q)
      uniroot(function(x) wald_cdf(x, p) - q, c(0, 4 * p[3]), tol = 1e-13)$root, 0))
  ),
  pk1 = list(
    names = c("c", "m", "sigma1", "sigma2"), lower = c(0, NA, 0.25, 0.25), upper = c(Inf, NA, 50, 50),
    c_range = c(0.9, 1.1),
    rate = function(x, p) pk1_rate(x, x <= p[2], p[1], p[2], p[3], p[4]),
    many = function(x, p) pk1_rate(x, x <= p[, 2], p[, 1], p[, 2], p[, 3], p[, 4]), worst_condition = 1e6,
    cdf = function(x, p) pnorm(x, p[2], ifelse(x <= p[2], p[3], p[4])),
    ages = function(p) c(p[2] + (p[4] - p[3]) / sqrt(2 * pi), mean(p[3:4]^2) - (p[4] - p[3])^2 / (2 * pi),
                         qnorm(QUARTILES, p[2], p[c(3, 3, 4)]))
  ),
  gamma = list(
    names = c("c", "shape", "scale", "start"), lower = c(0, 2, 0.01, 0), upper = c(Inf, 1000, 50, 40),
    c_range = c(0.5, 2), worst_condition = 1e10,
    starts = function(mean, sd) lapply(c(2, 2.5, 3, 4, 6, 16), function(a) c(a, sd / sqrt(a), mean - sd * sqrt(a))),
    rate = function(x, p) on_support(gamma_rate, x, p, x > p[4]),
    cdf = function(x, p) pgamma(x - p[4], p[2], scale = p[3]),
    ages = function(p) c(p[4] + p[2] * p[3], p[2] * p[3]^2, p[4] + qgamma(QUARTILES, p[2], scale = p[3]))
  ),
  beta = list(
    names = c("c", "alpha", "beta", "start", "end"), lower = c(0, 2, 2, 0, 30),
    upper = c(Inf, 1000, 1000, 29, 100), c_range = c(0.5, 2), worst_condition = 1e10,
    starts = function(mean, sd) Map(function(a, b) c(a, b, mean + c(-a, b) * sd * sqrt((a + b + 1) / (a * b))),
                                    rep(c(2, 2.5, 3, 5), each = 4), c(2, 3, 6, 15)),
    rate = function(x, p) on_support(beta_rate, x, p, x > p[4] & x < p[5]),
    cdf = function(x, p) pbeta((x - p[4]) / (p[5] - p[4]), p[2], p[3]),
    ages = function(p) {
      span <- p[5] - p[4]
      share <- p[2] / (p[2] + p[3])
      c(p[4] + span * share, span^2 * share * (1 - share) / (p[2] + p[3] + 1),
        p[4] + span * qbeta(QUARTILES, p[2], p[3]))
    }
  )
)

# Central differences of f (outputs x parameters) that keep within the bounds.
differences <- function(f, p, step, lower = -Inf, upper = Inf) {
  above <- pmin(p + step * pmax(abs(p), 1), upper)
  below <- pmax(p - step * pmax(abs(p), 1), lower)
  sapply(seq_along(p), function(j) (f(replace(p, j, above[j])) - f(replace(p, j, below[j]))) / (above[j] - below[j]))
}
