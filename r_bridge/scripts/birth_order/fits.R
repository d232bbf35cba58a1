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
fit_within <- function(curve, cells, y, start, lower, upper) {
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
  if (!converged || !is_plausible(curve, p[1], sum(y * cells$width))) return(NULL)
  list(model = model, p = p, rss = deviance(model), rate = rate, lower = lower, upper = upper,
       jacobian = attr(fitted, "gradient"))
}

at_bound <- function(fit) any(fit$p <= fit$lower | fit$p >= fit$upper)

# Where each search of a curve starts, with its bounds: one row for each. PK-1 has one for each interval of m.
searches <- function(name, cells, y) {
  curve <- CURVES[[name]]
  seen <- observed_summary(cells, y)$value
  breaks <- if (any(cells$width > 1)) cell_edges(cells) else cells$x
  own <- if (name == "pk1") pk1_starts(cells, y, breaks) else do.call(rbind, curve$starts(seen[2], sqrt(seen[3])))
  each <- function(values) matrix(values, nrow(own), length(values), byrow = TRUE)
  found <- list(start = cbind(seen[1], own), lower = each(curve$lower), upper = each(curve$upper), y = each(y))
  if (name == "pk1") {
    found$lower[, 2] <- head(breaks, -1)
    found$upper[, 2] <- breaks[-1] - 1e-9
  }
  found
}

pk1_starts <- function(cells, y, breaks) {
  middles <- (breaks[-1] + head(breaks, -1)) / 2
  gap <- outer(-middles, cells$x, "+")
  mass <- y * cells$width
  spread <- function(side) pmax(c(sqrt((side * gap^2) %*% mass / side %*% mass)), 1, na.rm = TRUE)
  cbind(middles, spread(gap <= 0), spread(gap > 0), deparse.level = 0)
}

# One curve's fit to each of `schedules`, or NULL where there is none.
fit_curves <- function(name, cells, schedules) {
  curve <- CURVES[[name]]
  size <- length(curve$names)
  fits <- vector("list", length(schedules))
  least_ages <- if (any(cells$width > 1)) size else 2 * size
  usable <- which(vapply(schedules, function(y) sum(y > 0) >= least_ages && length(y) > size, NA))
  if (length(usable) == 0) return(fits)
  own <- lapply(schedules[usable], searches, name = name, cells = cells)
  all <- lapply(setNames(nm = names(own[[1]])), function(part) do.call(rbind, lapply(own, `[[`, part)))
  tried <- split(seq_len(nrow(all$y)), rep(usable, each = nrow(own[[1]]$y)))
  wanted <- if (name == "pk1") 3 else 1
  if (!is.null(curve$many) && all(cells$width == 1)) {
    found <- descend(function(p) curve$many(rep(cells$x, each = nrow(p)), p), all$y, all$start, all$lower, all$upper)
    all$start <- found$p
    kept <- found$converged & is_plausible(curve, found$p[, 1], rowSums(all$y))
    tried <- lapply(tried, function(at) head(at[kept[at]][order(found$rss[at[kept[at]]])], wanted))
  }
  fits[usable] <- lapply(tried, function(at) {
    ranked <- Filter(length, lapply(at, function(i) {
      fit_within(curve, cells, all$y[i, ], all$start[i, ], all$lower[i, ], all$upper[i, ])
    }))
    ranked <- lapply(head(ranked[order(vapply(ranked, `[[`, 0, "rss"))], wanted), with_aic, name, all$y[at[1], ])
    if (length(ranked) > 0 && is_determined(curve, ranked[[1]])) c(ranked[[1]], list(runners_up = ranked[-1]))
  })
  fits
}

is_plausible <- function(curve, c, total) c >= curve$c_range[1] * total & c <= curve$c_range[2] * total

is_determined <- function(curve, fit) {
  normal <- crossprod(fit$jacobian) + diag(1e-300, length(fit$p))
  isTRUE(kappa(cov2cor(normal), exact = TRUE) < curve$worst_condition)
}

# Rounding must not rank exact fits.
with_aic <- function(fit, name, y) {
  c(fit, name = name, aic = if (fit$rss > 1e-14 * sum(y^2)) AIC(fit$model)
                            else length(y) * (log(2 * pi * 1e-14 * mean(y^2)) + 1) + 2 * (length(fit$p) + 1))
}
