# Summaries of one order, as `value` with its `gradient` in that order's rates.

observed_summary <- function(cells, y) {
  total <- sum(y * cells$width)
  if (total == 0) return(list(value = c(0, rep(NA, 5)), gradient = rbind(cells$width, matrix(0, 5, length(y)))))
  share <- y * cells$width / total
  mean <- sum(share * cells$x)
  variance <- sum(share * (cells$x - mean)^2)
  at <- vapply(QUARTILES, function(q) which(cumsum(share) >= q - 1e-12)[1], 0)
  quartiles <- cell_edges(cells)[at + 1] - (cumsum(share)[at] - QUARTILES) / share[at] * cells$width[at]
  below <- punif(rep(quartiles, each = length(y)), cells$x - cells$width / 2, cells$x + cells$width / 2)
  influence <- cbind(cells$x - mean, (cells$x - mean)^2 - variance,
                     t((QUARTILES - matrix(below, 3, byrow = TRUE)) * cells$width[at] / share[at]))
  list(value = c(total, mean, variance, quartiles), gradient = t(cbind(1, influence / total) * cells$width))
}

fitted_summary <- function(name, fit, y) {
  summarise <- function(p) c(p[1], CURVES[[name]]$ages(p))
  slope <- function(p) { rates <- fit$rate(p); c((y - c(rates)) %*% attr(rates, "gradient")) }
  bend <- function(p) -differences(slope, p, 1e-5, fit$lower, fit$upper)
  bound <- at_bound(fit)
  # nls stops a little short on a ridge, so derivatives are taken one Newton step further on.
  p <- if (bound) fit$p else pmin(pmax(fit$p + solve(bend(fit$p), slope(fit$p), tol = 0), fit$lower), fit$upper)
  jacobian <- attr(fit$rate(p), "gradient")
  list(value = summarise(fit$p), gradient = differences(summarise, p, 1e-5) %*%
         solve(if (bound) crossprod(jacobian) else bend(p), t(jacobian), tol = 0))
}

# For each fit that lost to `best`: the jump it would bring to the summary, and its gap in AIC with a gradient.
rivals_of <- function(best, offered, y) {
  rivals <- c(Filter(function(fit) fit$name != best$name, offered), offered$pk1$runners_up)
  summarise <- function(fit) c(fit$p[1], CURVES[[fit$name]]$ages(fit$p))
  slope <- function(fit) 2 * length(y) * c(residuals(fit$model)) / fit$rss
  lapply(unname(rivals), function(fit)
    list(jump = summarise(fit) - summarise(best), gap = fit$aic - best$aic, gradient = slope(fit) - slope(best)))
}
