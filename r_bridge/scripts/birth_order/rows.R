# The rows of each order's rates and curves.

order_rows <- function(group, orders, labels, women, rate_flags, settings) {
  lapply(seq_along(orders), function(i) {
    order <- orders[[i]]
    methods <- c(order$models, "observed")
    list(
      lapply(order$models, curve_rows, group, i, order, settings),
      rows(group, "chosen", i, methods, methods == order$choice, flags = order$caveat, r_function = "nls"),
      rows(group, "ss_total", i, "observed", sum(order$y^2), n = length(order$y), r_function = "sum"),
      rows(group, "asfr", paste0(i, ":", labels), "observed", order$y, n = women, flags = rate_flags, r_function = "sum")
    )
  })
}

curve_rows <- function(model, group, term, order, settings) {
  names <- CURVES[[model]]$names
  fit <- order$fits[[model]]
  own <- function(measure, ...) rows(group, measure, term, model, ..., n = order$births, r_function = "nls")
  if (is.null(fit)) return(own(c(names, "igf"), rep(NA, length(names) + 1), flags = order$why_no_fit))
  y <- order$y
  marks <- flags(size_flag(order$births, settings$limits$women), flag_if(at_bound(fit), "at-bound"))
  estimates <- summary(fit$model)
  se <- estimates$coefficients[, "Std. Error"]
  df <- estimates$df
  reach <- qt((1 + settings$confidence) / 2, df[2]) * se
  igf <- 100 * (1 - fit$rss / sum((y - mean(y))^2))
  correlation <- cov2cor(estimates$cov.unscaled)
  pairs <- which(upper.tri(correlation), arr.ind = TRUE)
  explained <- sum(y^2) - fit$rss
  f <- explained / df[1] / (max(fit$rss, 1e-14 * sum(y^2)) / df[2])
  others <- c(aic = fit$aic, ss_error = fit$rss, ss_model = explained, df_model = df[1], df_error = df[2], f_value = f,
              p_value = pf(f, df[1], df[2], lower.tail = FALSE), setNames(CURVES[[model]]$ages(fit$p), SUMMARY[-1]),
              setNames(correlation[pairs], paste("corr", names[pairs[, 1]], names[pairs[, 2]], sep = "_")))
  list(own(names, fit$p, se, list(lower = fit$p - reach, upper = fit$p + reach), flags = marks),
       own("igf", igf, flags = flags(marks, flag_if(igf < 90, "poor-fit"), flag_if(igf >= 90 & igf < 95, "fair-fit"))),
       own(names(others), others, flags = marks))
}
