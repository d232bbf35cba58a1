# Curves by birth order, refitted with nls from R's own starting values, and all that follows from them.

QUARTILES <- c(0.25, 0.5, 0.75)
SUMMARY <- c("c", "mean_age", "age_variance", "age_q1", "median_age", "age_q3")

# ---- Curves. `p` is c and then the curve's own parameters; `ages` gives the mean, variance and quartiles.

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
    cdf = wald_cdf,
    ages = function(p) c(p[3], p[3]^3 / p[2], vapply(QUARTILES, function(q)
      uniroot(function(x) wald_cdf(x, p) - q, c(0, 4 * p[3]), tol = 1e-13)$root, 0))
  ),
  pk1 = list(
    names = c("c", "m", "sigma1", "sigma2"), lower = c(0, NA, 0.25, 0.25), upper = c(Inf, NA, 50, 50),
    c_range = c(0.9, 1.1),
    rate = function(x, p) pk1_rate(x, x <= p[2], p[1], p[2], p[3], p[4]),
    cdf = function(x, p) pnorm(x, p[2], ifelse(x <= p[2], p[3], p[4])),
    ages = function(p) c(p[2] + (p[4] - p[3]) / sqrt(2 * pi), mean(p[3:4]^2) - (p[4] - p[3])^2 / (2 * pi),
                         qnorm(QUARTILES, p[2], p[c(3, 3, 4)]))
  ),
  gamma = list(
    names = c("c", "shape", "scale", "start"), lower = c(0, 2, 0.01, 0), upper = c(Inf, 1000, 50, 40),
    c_range = c(0.5, 2),
    starts = function(mean, sd) lapply(c(2, 2.5, 3, 4, 6, 16), function(a) c(a, sd / sqrt(a), mean - sd * sqrt(a))),
    rate = function(x, p) on_support(gamma_rate, x, p, x > p[4]),
    cdf = function(x, p) pgamma(x - p[4], p[2], scale = p[3]),
    ages = function(p) c(p[4] + p[2] * p[3], p[2] * p[3]^2, p[4] + qgamma(QUARTILES, p[2], scale = p[3]))
  ),
  beta = list(
    names = c("c", "alpha", "beta", "start", "end"), lower = c(0, 2, 2, 0, 30),
    upper = c(Inf, 1000, 1000, 29, 100), c_range = c(0.5, 2),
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

# ---- Fitting. `cells` has the middle x and the width of each age group.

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

curve_answers <- function(name, fit, term, y) {
  names <- CURVES[[name]]$names
  estimates <- summary(fit$model)
  correlation <- cov2cor(estimates$cov.unscaled)
  pairs <- which(upper.tri(correlation), arr.ind = TRUE)
  measures <- c(names, "igf", "aic", "ss_error", SUMMARY[-1], paste("corr", names[pairs[, 1]], names[pairs[, 2]], sep = "_"))
  values <- c(fit$p, 100 * (1 - fit$rss / sum((y - mean(y))^2)), fit$aic, fit$rss, CURVES[[name]]$ages(fit$p),
              correlation[pairs])
  df <- c(length(names), df.residual(fit$model))
  explained <- sum(y^2) - fit$rss
  f <- explained / df[1] / (max(fit$rss, 1e-14 * sum(y^2)) / df[2])
  measures <- c(measures, "ss_model", "df_model", "df_error", "f_value", "p_value")
  values <- c(values, explained, df, f, pf(f, df[1], df[2], lower.tail = FALSE))
  answer(c(measures, names), term, name, rep(c("estimate", "se"), c(length(measures), length(names))),
         c(values, estimates$coefficients[, "Std. Error"]), "nls")
}

# ---- Summaries of one order, as `value` with its `gradient` in that order's rates.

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
  bound <- any(fit$p <= fit$lower | fit$p >= fit$upper)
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

# ---- One population. `rates` is ages x orders. `errors` turns gradients in the rates into se and deft.

check_schedules <- function(age, width, rates, births, offset, wanted, models, least_births, errors = NULL) {
  cells <- list(x = age + (width - 1) / 2 + offset, width = width)
  labels <- if (all(width == 1)) age else ifelse(width == 1, age, paste0(age, "-", age + width - 1))
  k <- length(wanted)
  # A quantity is a row: its value, its gradient in the rates of orders 1 to k and of the rest, and then its
  # jump for each of up to three rival fits of each order.
  linear <- 1 + seq_len((k + 1) * length(age))
  place <- function(value, gradient, i)
    cbind(value, kronecker(t(seq_len(k + 1) == i), gradient), matrix(0, length(value), 3 * k))
  rows <- observed <- selected <- contests <- list()
  for (i in seq_len(k)) {
    y <- rates[, i]
    fits <- if (!isTRUE(births[i] < least_births)) Filter(length, sapply(models, fit_curve, cells, y, simplify = FALSE))
    offered <- intersect(if (wanted[i] == "auto") c("wald", "pk1") else wanted[i], names(fits))
    choice <- if (length(offered)) offered[which.min(sapply(fits[offered], `[[`, "aic"))] else "observed"
    seen <- observed_summary(cells, y)
    chosen <- if (choice == "observed") seen else fitted_summary(choice, fits[[choice]], y)
    observed[[i]] <- place(seen$value, seen$gradient, i)
    selected[[i]] <- place(chosen$value, chosen$gradient, i)
    rivals <- if (choice != "observed") rivals_of(fits[[choice]], fits[offered], y)
    for (j in seq_along(rivals)) {
      slot <- 3 * (i - 1) + j
      selected[[i]][, max(linear) + slot] <- rivals[[j]]$jump
      contests[[length(contests) + 1]] <- c(place(rivals[[j]]$gap, t(rivals[[j]]$gradient), i)[c(1, linear)], slot)
    }
    rows <- c(rows, lapply(names(fits), function(name) curve_answers(name, fits[[name]], i, y)), list(
      answer("chosen", i, c(models, "observed"), "estimate", c(models, "observed") == choice, "nls"),
      answer(c("ss_total", rep("asfr", length(y))), c(i, paste0(i, ":", labels)), "observed", "estimate",
             c(sum(y^2), y), "sum")
    ))
  }

  line <- function(summaries, j) do.call(rbind, lapply(summaries, function(each) each[j, ]))
  rest <- place(sum(rates[, -seq_len(k), drop = FALSE] * width), t(width), k + 1)
  now <- line(selected, 1)
  before <- rbind(c(1, numeric(ncol(now) - 1)), now)[seq_len(k), , drop = FALSE]
  ratio <- now[, 1] / before[, 1]
  ppr <- cbind(ratio, ((now - ratio * before) / before[, 1])[, -1, drop = FALSE])
  means <- line(selected, 2)
  named <- function(measure, term, method, values) list(data.frame(measure, term = as.character(term), method), values)
  parts <- c(
    list(named(SUMMARY, rep(seq_len(k), each = 6), "observed", do.call(rbind, observed)),
         named(SUMMARY, rep(seq_len(k), each = 6), "selected", do.call(rbind, selected)),
         named("c", paste0(k + 1, "+"), "observed", rest),
         named("tfr", "", c("observed", "selected"), rbind(colSums(line(observed, 1)) + rest, colSums(now) + rest)),
         named("ppr", seq_len(k) - 1, "selected", ppr),
         named("children", c(seq_len(k) - 1, paste0(k, "+")), "selected", rbind(before - now, now[k, ]))),
    if (k > 1) list(named("birth_interval", c(paste0(2:k - 1, "-", 2:k), ""), "selected",
                          rbind(diff(means), (means[k, ] - means[1, ]) / (k - 1))))
  )
  keys <- do.call(rbind, lapply(parts, `[[`, 1))
  values <- do.call(rbind, lapply(parts, `[[`, 2))
  rows <- c(rows, list(answer(keys$measure, keys$term, keys$method, "estimate", values[, 1],
                              ifelse(keys$method == "selected", "nls", "sum"))))
  if (!is.null(errors)) {
    values[!is.finite(values)] <- 0
    contests <- matrix(as.numeric(unlist(contests)), ncol = max(linear) + 1, byrow = TRUE)
    own <- seq_len(nrow(values))
    all <- errors(rbind(values[, linear], contests[, linear, drop = FALSE]))
    odds <- matrix(0, 3, k)
    odds[contests[, ncol(contests)]] <- exp(qlogis(pnorm(-contests[, 1] / all$se[-own])))
    chances <- c(sweep(odds, 2, 1 + colSums(odds), "/"))
    found <- list(se = sqrt(all$se[own]^2 + values[, -c(1, linear)]^2 %*% chances), deft = all$deft[own])
    rows <- c(rows, list(
      answer(keys$measure, keys$term, keys$method, "se", found$se, "survey::svytotal"),
      answer(paste0(keys$measure, "_deft"), keys$term, keys$method, "estimate", found$deft, "survey::svytotal")
    ))
  }
  do.call(rbind, rows)
}

# women: born, interview, factor, weight, cluster, stratum. births: mother, date.
check_cohort <- function(women, births, strata, all_clusters, min_age, wanted, ...) {
  k <- length(wanted)
  old <- which(women$interview - women$born >= 12 * min_age)
  mother <- match(births$mother, old)
  date <- births$date[!is.na(mother)]
  mother <- mother[!is.na(mother)]
  women <- rows_of(women, old)
  date <- date[order(mother, date)]
  mother <- sort(mother)
  rank <- pmin(sequence(rle(mother)$lengths), k + 1)

  years <- pmin(pmax(outer((women$interview - women$born) / 12, 12:49, "-"), 0), 1) * women$factor
  lived <- colSums(years * women$weight) > 0
  age <- (12:49)[lived]
  years <- years[, lived, drop = FALSE]
  exposure <- colSums(years * women$weight)
  at <- match((date - women$born[mother]) %/% 12, age)
  counted <- !is.na(at) & date < women$interview[mother]
  mother <- mother[counted]
  rank <- rank[counted]
  cell <- at[counted] + length(age) * (rank - 1)
  weighted <- matrix(0, length(age), k + 1)
  weighted[sort(unique(cell))] <- rowsum(women$weight[mother], cell)
  rates <- weighted / exposure

  variances <- function(gradients) {
    per_birth <- t(gradients) / exposure
    influence <- -years %*% rowsum(per_birth * c(rates), rep(age, k + 1))
    mothers <- unique(mother)
    influence[mothers, ] <- influence[mothers, ] + rowsum(per_birth[cell, , drop = FALSE], mother)
    colnames(influence) <- paste0("z", seq_len(ncol(influence)))
    totals <- survey_totals(cluster_totals(influence, women, strata), strata, colnames(influence), all_clusters)
    data.frame(design = diag(vcov(totals)),
               simple = sum(women$weight) * c(women$weight %*% influence^2) / (nrow(women) - 1))
  }
  errors <- function(gradients) {
    blocks <- lapply(in_blocks(nrow(gradients)), function(at) variances(gradients[at, , drop = FALSE]))
    with(do.call(rbind, blocks), list(se = sqrt(design), deft = sqrt(design * (design > 1e-20) / simple)))
  }
  rbind(
    answer(c("women", rep("births", k)), c("", seq_len(k)), "total", "estimate",
           c(sum(women$weight), colSums(weighted)[seq_len(k)]), "sum"),
    check_schedules(age, rep(1, length(age)), rates, tabulate(rank, k), wanted = wanted, ...,
                    errors = if (length(unique(women$cluster)) > 1) errors)
  )
}

# table: year, order, age, width, rate, exposure, for each population of the group. It holds the years
# before and after `year` only if the rates are to be adjusted for tempo. `terms` names the orders.
check_period <- function(table, year, terms, ...) {
  schedule <- function(year) {
    rows <- table[table$year == year, ]
    by_cell <- function(values) tapply(values, rows[c("age", "order")], sum)
    births <- by_cell(rows$rate * rows$exposure)
    rates <- if (anyDuplicated(rows[c("age", "order")])) births / by_cell(rows$exposure) else by_cell(rows$rate)
    age <- sort(unique(rows$age))
    width <- rows$width[match(age, rows$age)]
    rates <- unname(replace(rates, is.nan(rates), 0))
    list(age = age, width = width, rates = rates, births = round(colSums(births)), totals = colSums(rates * width),
         means = apply(rates * width, 2, weighted.mean, x = age + width / 2))
  }
  now <- schedule(year)
  tempo <- NULL
  if (any(table$year != year)) {
    shift <- (schedule(year + 1)$means - schedule(year - 1)$means) / 2
    now$rates <- sweep(now$rates, 2, ifelse(is.finite(shift) & shift < 1, 1 - shift, 1), "/")
    tempo <- rbind(answer("tempo_shift", terms, "observed", "estimate", shift, "weighted.mean"),
                   answer(c(rep("c", length(terms)), "tfr"), c(terms, ""), "unadjusted", "estimate",
                          c(now$totals, sum(now$totals)), "sum"))
  }
  rbind(tempo, check_schedules(now$age, now$width, now$rates, now$births, ...))
}
