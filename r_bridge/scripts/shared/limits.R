# Confidence limits. Each function returns list(lower, upper), in the shape of `estimate`.

normal_limits <- function(estimate, se, settings) {
  margin <- qnorm((1 + settings$confidence) / 2) * se
  list(lower = estimate - margin, upper = estimate + margin)
}

# Student's t on the scale "log", "logit" or "plain". With no events, or a share of 1, the exact limit on the
# unweighted `base` stands in: Poisson on the log scale, and binomial on the logit. `span` is the sum of the
# coefficients in a sum of rates.
design_limits <- function(estimate, se, df, scale, settings, base = NA, span = 1) {
  if (settings$intervals == "normal") return(normal_limits(estimate, se, settings))
  tail <- (1 - settings$confidence) / 2
  margin <- qt(1 - tail, df) * se
  edge <- if (scale == "logit") 1e-12 else 0
  none <- which(abs(estimate) <= edge & !is.na(se))
  every <- which(abs(estimate - 1) <= edge & !is.na(se))
  side <- function(sign) {
    limit <- suppressWarnings(switch(scale,
      plain = estimate + sign * margin,
      log = replace(estimate * exp(sign * margin / estimate), which(estimate < 0 | margin / estimate >= 700), NA),
      logit = plogis(qlogis(estimate) + sign * margin / (estimate * (1 - estimate))),
      stop("there is no scale ", scale)
    ))
    n <- rep_len(base, length(limit))
    if (scale != "plain" && sign < 0) limit[none] <- 0
    if (scale == "log" && sign > 0) limit[none] <- qgamma(1 - tail, 1) * rep_len(span, length(limit))[none] / n[none]
    if (scale == "logit" && sign > 0) limit[none] <- qbeta(1 - tail, 1, n[none])
    if (scale == "logit") limit[every] <- if (sign > 0) 1 else qbeta(tail, n[every], 1)
    limit
  }
  list(lower = side(-1), upper = side(1))
}
