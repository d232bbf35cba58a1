# Each curve refitted with nls from R's own starting values.
# `cells` has the middle x and the width of each age group.

cell_edges <- function(cells) c(cells$x[1] - cells$width[1] / 2, cells$x + cells$width / 2)

# Fitted rates as a function of p, with the gradient that nls uses. Age groups get the curve's average.
rate_function <- function(curve, cells, lower, upper) {
  edges <- cell_edges(cells)
  plain <- if (any(cells$width > 1)) function(p) p[1] * diff(curve$cdf(edges, p)) / cells$width
           else function(p) curve$rate(cells$x, p)
  function(p) {
    rates <- plain(p)
    if (is.null(attr(rates, "gradient"))) attr(rates, "gradient") <- differences(plain, p, 1e-6, lower, upper)
    rates
  }
}

# One fit within bounds. NULL unless it ends at a minimum, with a c that is near enough to the observed total.
fit_within <- function(curve, cells, y, start, lower = curve$lower, upper = curve$upper) {
  rate <- rate_function(curve, cells, lower, upper)
  control <- list(maxiter = 500, eval.max = 1000, warnOnly = TRUE, rel.tol = 1e-14, sing.tol = 1e-30, x.tol = 1e-10)
  p <- pmin(pmax(start, lower), upper)
  for (attempt in 1:3) {
    model <- tryCatch(suppressWarnings(nls(y ~ rate(p), list(y = y), list(p = p), control, algorithm = "port",
                                           lower = lower, upper = upper)), error = function(e) NULL)
    if (is.null(model)) return(NULL)
    p <- unname(coef(model))
    # At so tight a tolerance port's own codes mislead, so nls's relative-offset criterion decides.
    fitted <- rate(p)
    residual <- y - c(fitted)
    slope <- c(residual %*% attr(fitted, "gradient"))
    free <- !(p <= lower & slope < 0 | p >= upper & slope > 0)
    gain <- sum(qr.fitted(qr(attr(fitted, "gradient")[, free, drop = FALSE]), residual)^2)
    converged <- isTRUE(gain <= 1e-10 * sum(residual^2) + 1e-20 * sum(y^2))
    # A curve with many parameters lies on a ridge, where a fresh start gains the last digits.
    if (converged && (gain <= 1e-14 * sum(residual^2) || "m" %in% curve$names)) break
  }
  ratio <- p[1] / sum(y * cells$width)
  if (!converged || ratio < curve$c_range[1] || ratio > curve$c_range[2]) return(NULL)
  list(model = model, p = p, rss = deviance(model), rate = rate, lower = lower, upper = upper,
       jacobian = attr(fitted, "gradient"))
}

at_bound <- function(fit) any(fit$p <= fit$lower | fit$p >= fit$upper)

better <- function(one, other) if (is.null(one) || isTRUE(other$rss < one$rss)) other else one

# PK-1 rises up to m and falls after it, so no fit in an interval can beat the best monotone sequences on its
# two sides. Intervals are tried in the order of that bound, until it exceeds the third best fit so far.
fit_pk1 <- function(cells, y) {
  curve <- CURVES$pk1
  breaks <- if (any(cells$width > 1)) cell_edges(cells) else cells$x
  middles <- (breaks[-1] + breaks[-length(breaks)]) / 2
  rising <- function(y) if (length(y) > 1) sum((y - isoreg(y)$yf)^2) else 0
  bound <- vapply(middles, function(m) rising(y[cells$x < m - 1e-6]) + rising(rev(y[cells$x > m + 1e-6])), 0)
  mass <- y * cells$width
  ranked <- list()
  for (k in order(bound)) {
    if (length(ranked) == 3 && bound[k] > ranked[[3]]$rss) break
    gap <- cells$x - middles[k]
    spread <- function(side) max(sqrt(weighted.mean(gap[side]^2, mass[side])), 1, na.rm = TRUE)
    fit <- fit_within(curve, cells, y, c(sum(mass), middles[k], spread(gap <= 0), spread(gap > 0)),
                      replace(curve$lower, 2, breaks[k]), replace(curve$upper, 2, breaks[k + 1] - 1e-9))
    if (is.null(fit)) next
    ranked <- c(ranked, list(fit))
    ranked <- head(ranked[order(sapply(ranked, `[[`, "rss"))], 3)
  }
  if (length(ranked)) c(ranked[[1]], list(runners_up = ranked[-1]))
}

fit_curve <- function(name, cells, y) {
  curve <- CURVES[[name]]
  size <- length(curve$names)
  if (sum(y > 0) < size || length(y) <= size) return(NULL)
  seen <- observed_summary(cells, y)$value
  fit <- if (name == "pk1") fit_pk1(cells, y) else Reduce(better, lapply(
    curve$starts(seen[2], sqrt(seen[3])), function(start) fit_within(curve, cells, y, c(seen[1], start))
  ))
  if (is.null(fit) || !isTRUE(kappa(cov2cor(crossprod(fit$jacobian) + diag(1e-300, size)), exact = TRUE) < 1e10))
    return(NULL)
  # Rounding must not rank exact fits.
  with_aic <- function(fit) c(fit, name = name, aic = if (fit$rss > 1e-14 * sum(y^2)) AIC(fit$model)
                              else length(y) * (log(2 * pi * 1e-14 * mean(y^2)) + 1) + 2 * (size + 1))
  fit$runners_up <- lapply(fit$runners_up, with_aic)
  with_aic(fit)
}
