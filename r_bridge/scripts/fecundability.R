# The beta-geometric model of waits to first conception, refitted with VGAM.
#
# `records` are a survey's women (born, interview, marriage, first_birth, and perhaps conception, married, weight,
# cluster and stratum) or a table's rows (wait, censored, count, age). The other arguments are the `plan`.

check_group <- function(records, ...) {
  plan <- list(...)
  do.call(rbind, lapply(plan$methods, function(method) {
    sample <- select_sample(records, method, plan)
    women <- sample$women
    whole <- analyse(women, plan)
    age <- findInterval(women$age, plan$marriage_ages) + 1
    by_age <- lapply(seq_along(plan$terms), function(at) analyse(women[which(age == at), ], plan))
    rbind(
      answer("women", c("all", "kept", "waiting"), method, "estimate",
             c(sample$all, sum(women$count), sum(women$count[women$censored])), "base::sum"),
      answer("removed", names(sample$removed), method, "estimate", sample$removed, "base::sum"),
      do.call(rbind, Map(fit_answers, c(list(whole), by_age), c("", plan$terms), method, list(plan))),
      test_answers(whole, method, plan),
      share_answers(whole, method),
      comparison_answers(by_age, "between_ages", "", method, plan)
    )
  }))
}

check_comparison <- function(records, group, by, ...) {
  plan <- list(...)
  do.call(rbind, lapply(plan$methods, function(method) {
    sample <- select_sample(records, method, plan)
    comparison_answers(lapply(split(sample$women, group[sample$kept]), analyse, plan), "between_groups", by, method, plan)
  }))
}

# ---- Samples ----

select_sample <- function(records, method, plan) {
  if (is.null(records[["wait"]])) {
    inferred <- is.null(records[["conception"]])
    conception <- records$first_birth - 9
    if (!inferred) conception <- ifelse(is.na(records$conception), conception, records$conception)
    duration <- records$interview - records$marriage
    records$censored <- is.na(conception)
    records$wait <- ifelse(records$censored, duration - 8 * inferred, conception - records$marriage)
    records$age <- (records$marriage - records$born) %/% 12
    records$count <- 1
    age <- (records$interview - records$born) %/% 12
    rules <- list(
      age = age < 15 | age > 49,
      "not-married" = if (is.null(records[["married"]])) is.na(duration) else !records$married,
      "bad-dates" = is.na(duration) | duration < 0 | records$age < 0 | conception + 9 * inferred > records$interview,
      premarital = conception < records$marriage
    )
    rules <- c(rules, if (method == "ml") {
      list("not-conceived" = records$censored, "long-wait" = records$wait > plan$longest_wait,
           "early-conception" = records$interview - conception > plan$months)
    } else {
      list("early-marriage" = duration > plan$months)
    })
  } else {
    rules <- list()
  }
  rules[["no-exposure"]] <- records$censored & records$wait <= 0
  kept <- seq_len(nrow(records))
  removed <- numeric()
  for (rule in names(rules)) {
    goes <- rules[[rule]][kept] %in% TRUE
    removed[rule] <- sum(records$count[kept[goes]])
    kept <- kept[!goes]
  }
  columns <- intersect(c("wait", "censored", "count", "age", "weight", "cluster", "stratum"), names(records))
  list(all = sum(records$count), removed = removed, kept = kept, women = list2DF(lapply(records[columns], `[`, kept)))
}

# For each month t: the women who conceived in it, who were last seen at its start, and who passed it.
life_table <- function(wait, censored, weight) {
  t <- 0:max(wait)
  tally <- function(chosen) c(rowsum(c(weight[chosen], 0 * t), c(wait[chosen], t)))
  conceived <- tally(!censored)
  waiting <- tally(censored)
  list(t = t, conceived = conceived, waiting = waiting, passed = c(rev(cumsum(rev(conceived + waiting)))[-1], 0))
}

# One sample's table and fit, and under weights its design-based errors. NULL if it has no fit.
analyse <- function(women, plan) {
  weighted <- !is.null(plan$strata)
  n <- sum(women$count)
  weight <- if (weighted) women$weight * n / sum(women$weight) else women$count
  if (n == 0 || anyNA(weight)) return(NULL)
  table <- life_table(women$wait, women$censored, weight)
  if (sum(table$conceived) == 0 || (sum(table$conceived[-1]) == 0 && sum(table$passed[-1]) > 0)) return(NULL)
  found <- list(n = n, table = table, fit = maximise(table))
  if (weighted && found$fit$theta < 1) {
    women$weight <- weight
    found$design <- design_errors(women, found, plan)
  }
  found
}

# ---- The likelihood ----

SHAPES <- c(0, 10^seq(-5, 4, by = 1 / 3))

vgam_loglik <- function(table, theta, shape) {
  done <- table$conceived > 0
  open <- table$waiting > 0
  if (shape == 0) {
    exact <- dgeom(table$t[done], theta, log = TRUE)
    tail <- pgeom(table$t[open] - 1, theta, lower.tail = FALSE)
  } else {
    exact <- VGAM::dbetageom(table$t[done], theta / shape, (1 - theta) / shape, log = TRUE)
    tail <- if (any(open)) 1 - VGAM::pbetageom(table$t[open] - 1, theta / shape, (1 - theta) / shape)
  }
  sum(table$conceived[done] * exact) + sum(table$waiting[open] * log(pmax(tail, 1e-300)))
}

# VGAM's beta functions lose digits as the shape nears 0, and in the far tail. Month by month nothing is lost.
monthly_loglik <- function(table, theta, shape) {
  hazard <- theta / (1 + shape * table$t)
  sum(table$conceived * log(hazard) + table$passed * log1p(-hazard))
}

monthly_derivatives <- deriv3(~ conceived * log(theta / (1 + shape * t)) + passed * log(1 - theta / (1 + shape * t)),
                              c("theta", "shape"), function(theta, shape, t, conceived, passed) NULL)

derivatives <- function(table, theta, shape) {
  terms <- monthly_derivatives(theta, shape, table$t, table$conceived, table$passed)
  list(score = colSums(attr(terms, "gradient")), information = -colSums(attr(terms, "hessian")))
}

# optim stops early on so flat a surface. Newton's method finishes the climb.
finish <- function(table, at) {
  for (step in 1:25) {
    slopes <- derivatives(table, at[1], at[2])
    after <- at + tryCatch(solve(slopes$information, slopes$score), error = function(e) NA)
    if (anyNA(after) || after[1] <= 0 || after[1] >= 1 || after[2] <= 0) break
    height <- monthly_loglik(table, at[1], at[2])
    if (monthly_loglik(table, after[1], after[2]) < height - 1e-12 * abs(height)) break
    settled <- all(abs(after / at - 1) < 1e-9)
    at <- after
    if (settled) break
  }
  unname(at)
}

# The likelihood can have two peaks, so optim starts from each one that a scan of the shape shows.
maximise <- function(table) {
  conceptions <- sum(table$conceived)
  theta <- conceptions / (conceptions + sum(table$passed))
  geometric <- if (theta < 1) monthly_loglik(table, theta, 0) else vgam_loglik(table, 1, 0)
  fit <- list(theta = theta, shape = 0, loglik = geometric, geometric = geometric)
  if (theta == 1) return(fit)
  fit$scan <- vapply(SHAPES, function(shape) {
    unlist(optimize(function(x) monthly_loglik(table, plogis(x), shape), qlogis(theta) + c(-1, 12), maximum = TRUE, tol = 1e-6))
  }, numeric(2))
  height <- fit$scan[2, ]
  for (peak in which(height > c(-Inf, head(height, -1)) & height >= c(height[-1], -Inf))) {
    at <- c(plogis(fit$scan[1, peak]), SHAPES[peak])
    if (peak > 1) {
      climbed <- optim(c(fit$scan[1, peak], log(at[2])), function(p) -vgam_loglik(table, plogis(p[1]), exp(p[2])),
                       method = "L-BFGS-B", lower = c(-25, -14), upper = c(25, 12))$par
      climbed <- c(plogis(climbed[1]), exp(climbed[2]))
      if (monthly_loglik(table, climbed[1], climbed[2]) > height[peak]) at <- climbed
    }
    at <- finish(table, at)
    loglik <- monthly_loglik(table, at[1], at[2])
    if (loglik > fit$loglik + 1e-12 * conceptions) fit[c("theta", "shape", "loglik")] <- list(at[1], at[2], loglik)
  }
  information <- derivatives(table, fit$theta, fit$shape)$information
  fit$covariance <- if (fit$shape > 0) solve(information, tol = 0) else diag(c(1 / information[1, 1], 0))
  fit
}

# vglm goes on from optim's fit. Its answer stands unless it fails or slides to a lower likelihood.
by_vglm <- function(table, fit) {
  waits <- data.frame(x = table$t, women = table$conceived)[table$conceived > 0, ]
  family <- VGAM::betageometric(iprob = fit$theta, ishape = fit$shape, moreSummation = c(1, 1))
  model <- tryCatch(suppressWarnings(VGAM::vglm(x ~ 1, family, data = waits, weights = women, maxit = 10)),
                    error = function(e) NULL)
  if (is.null(model) || !isTRUE(model@criterion$loglikelihood >= fit$loglik - 1e-11 * sum(waits$women))) return(NULL)
  list(theta = plogis(model@coefficients[[1]]), loglik = model@criterion$loglikelihood)
}

profile_limits <- function(table, fit, confidence) {
  floor <- fit$loglik - qchisq(confidence, 1) / 2
  if (fit$theta == 1) return(c(exp(floor / sum(table$conceived)), 1))
  decline <- 1 + outer(table$t, SHAPES)
  excess <- function(x) {
    hazard <- plogis(x) / decline
    height <- c(table$conceived %*% log(hazard) + table$passed %*% log1p(-hazard))
    peaks <- which(height > c(-Inf, head(height, -1)) & height >= c(height[-1], -Inf))
    max(height, vapply(peaks, function(peak) {
      around <- SHAPES[pmin(pmax(peak + c(-1, 1), 1), length(SHAPES))]
      optimize(function(s) monthly_loglik(table, plogis(x), s), around, maximum = TRUE, tol = 1e-6 * around[2])$objective
    }, 0)) - floor
  }
  inside <- range(qlogis(fit$theta), fit$scan[1, fit$scan[2, ] > floor])
  plogis(c(uniroot(excess, inside[1] - c(0.5, 0), extendInt = "upX", tol = 1e-8)$root,
           uniroot(excess, inside[2] + c(0, 0.5), extendInt = "downX", tol = 1e-8)$root))
}

# ---- Estimates in closed form ----

moment_theta <- deriv(~ 1 / (1 + m1 * (1 - (m2 - m1 - 2 * m1^2) / (2 * (m2 - m1^2)))), c("m1", "m2"), function.arg = TRUE)

# Each estimate, and what a woman who waited t months adds to it.
closed_forms <- function(found) {
  t <- found$table$t
  women <- found$table$conceived
  n <- found$n
  m1 <- sum(women * t) / n
  m2 <- sum(women * t^2) / n
  excess <- (n * sum(women * (t^2 - t)) - 2 * sum(women * t)^2) / n^2
  geometric <- list(value = 1 / (1 + m1), influence = -(t - m1) / (1 + m1)^2 / n)
  geometric$se <- sqrt(geometric$value^2 * (1 - geometric$value) / n)
  forms <- list(observed = list(value = m1, influence = (t - m1) / n, se = sqrt(sum(women * (t - m1)^2) / (n - 1) / n)),
                geometric = geometric, moments = geometric, bayes = geometric)
  if (excess > 0) {
    theta <- moment_theta(m1, m2)
    influence <- c(cbind(t - m1, t^2 - m2) %*% c(attr(theta, "gradient"))) / n
    alpha <- 2 * (m2 - m1^2) / excess
    forms$moments <- list(value = c(theta), influence = influence, se = sqrt(sum(women * influence^2)),
                          parameters = c(alpha, m1 * (alpha - 1)))
  }
  if (found$fit$shape > 0) {
    posterior <- c(n, n * m1) + c(found$fit$theta, 1 - found$fit$theta) / found$fit$shape
    size <- sum(posterior)
    forms$bayes <- list(value = posterior[1] / size, influence = -posterior[1] * (t - m1) / size^2,
                        se = sqrt(prod(posterior) / (size + 1)) / size, posterior = posterior)
  }
  forms
}

# ---- Errors under the sample design ----

design_errors <- function(women, found, plan) {
  table <- found$table
  fit <- found$fit
  at <- women$wait + 1
  scores <- function(theta, shape) {
    passing <- attr(monthly_derivatives(theta, shape, table$t, 0, 1), "gradient")
    conceiving <- attr(monthly_derivatives(theta, shape, table$t, 1, 0), "gradient")
    before <- matrix(apply(passing, 2, cumsum), ncol = 2) - passing
    before[at, , drop = FALSE] + conceiving[at, , drop = FALSE] * !women$censored
  }
  at_risk <- table$conceived + table$passed
  geometric <- sum(table$conceived) / sum(at_risk)
  values <- cbind(scores(fit$theta, fit$shape) %*% fit$covariance,
                  scores(geometric, 0) %*% c(geometric * weighted.mean(table$t, at_risk), 1))
  colnames(values) <- c("theta", "shape", "score")
  if (!any(women$censored)) values <- cbind(values, do.call(cbind, lapply(closed_forms(found), function(f) f$influence[at])))
  if (length(unique(women$cluster)) < 2) return(NULL)
  strata <- plan$strata[plan$strata$stratum %in% women$stratum | plan$strata$clusters == 1, ]
  totals <- survey_totals(cluster_totals(values, women, strata), strata, colnames(values), plan$all_clusters)
  se <- sqrt(diag(vcov(totals)))
  if (se[["theta"]] > 1e-7 * fit$theta) list(covariance = vcov(totals)[1:2, 1:2], se = se, score = coef(totals)[["score"]] / se[["score"]])
}

# ---- Answers ----

OPTIM <- "stats::optim, VGAM::dbetageom"
SVYTOTAL <- "survey::svytotal"

logit_limits <- function(theta, se, confidence) {
  plogis(qlogis(theta) + c(-1, 1) * qnorm((1 + confidence) / 2) * se / (theta * (1 - theta)))
}

fit_answers <- function(found, term, method, plan) {
  if (is.null(found)) return(NULL)
  fit <- found$fit
  weighted <- !is.null(plan$strata)
  main <- if (method == "ml" && term == "" && fit$shape > 0) by_vglm(found$table, fit)
  fitter <- if (is.null(main)) OPTIM else "VGAM::vglm"
  if (is.null(main)) main <- fit
  covariance <- if (weighted) found$design$covariance else fit$covariance
  if (is.null(covariance)) covariance <- matrix(NA, 2, 2)
  parameters <- c(theta = fit$theta, shape = fit$shape, alpha = fit$theta / fit$shape, beta = (1 - fit$theta) / fit$shape)
  gradients <- rbind(diag(2), c(1, -parameters[["alpha"]]) / fit$shape, c(-1, -parameters[["beta"]]) / fit$shape)
  se <- sqrt(abs(rowSums(gradients %*% covariance * gradients)))
  limits <- if (weighted) logit_limits(fit$theta, se[1], plan$confidence) else profile_limits(found$table, fit, plan$confidence)
  errors_by <- if (weighted) SVYTOTAL else "stats::deriv3"
  rbind(
    answer(c("theta", "loglik"), term, method, "estimate", c(main$theta, main$loglik), fitter),
    answer(names(parameters)[-1], term, method, "estimate", parameters[-1], OPTIM),
    answer(names(parameters), term, method, "se", se, errors_by),
    answer("theta", term, method, c("lower", "upper"), limits, if (weighted) SVYTOTAL else "stats::uniroot"),
    if (term == "") answer("correlation", "theta x shape", method, "estimate", covariance[1, 2] / prod(se[1:2]), errors_by),
    if (method == "ml") closed_form_answers(found, term, plan)
  )
}

closed_form_answers <- function(found, term, plan) {
  forms <- closed_forms(found)
  weighted <- !is.null(plan$strata)
  values <- vapply(names(forms), function(method) {
    form <- forms[[method]]
    se <- if (weighted) c(found$design$se[method], NA)[1] else form$se
    limits <- if (method == "observed") {
      c(NA, NA)
    } else if (weighted || is.null(form$posterior)) {
      logit_limits(form$value, se, plan$confidence)
    } else {
      qbeta((1 + c(-1, 1) * plan$confidence) / 2, form$posterior[1], form$posterior[2])
    }
    c(form$value, se, limits)
  }, numeric(4))
  rbind(answer(rep(c("mean_wait", "theta", "theta", "theta"), each = 4), term, rep(names(forms), each = 4),
               c("estimate", "se", "lower", "upper"), values, c("base::sum", rep(if (weighted) SVYTOTAL else "base::sum", 3))),
        answer(c("alpha", "beta"), term, "moments", "estimate", forms$moments$parameters, "base::sum"))
}

chi_square_answers <- function(measure, term, method, statistic, df, r_function) {
  # Near zero, rounding in a statistic moves its p-value much further.
  p <- pchisq(statistic + c(0, 1e-9), df, lower.tail = FALSE)
  answer(paste0(measure, c("", "_df", "_p")), term, method, "estimate", c(statistic, df, p[1]), r_function,
         slack = c(0, 0, p[1] - p[2]))
}

test_answers <- function(found, method, plan) {
  if (is.null(found)) return(NULL)
  score_answers <- function(z, r_function) answer(c("score", "score_p"), "", method, "estimate", c(z, pnorm(-z)), r_function)
  if (!is.null(plan$strata)) return(if (!is.null(found$design)) score_answers(found$design$score, SVYTOTAL))
  table <- found$table
  lr <- 2 * (found$fit$loglik - found$fit$geometric)
  # The score for the shape is that for a trend in the hazard, which makes it a test in a table of proportions.
  at_risk <- table$conceived + table$passed
  seen <- at_risk > 0
  trend <- NA
  if (sum(seen) > 1) trend <- suppressWarnings(prop.trend.test(table$conceived[seen], at_risk[seen], table$t[seen]))$statistic
  falling <- sign(weighted.mean(table$t, at_risk) - weighted.mean(table$t, table$conceived))
  rbind(
    answer(c("lr", "lr_p"), "", method, "estimate", c(lr, if (lr > 0) pchisq(lr, 1, lower.tail = FALSE) / 2 else 1), OPTIM),
    score_answers(falling * sqrt(trend), "stats::prop.trend.test"),
    goodness_answers(found, method, plan$class_starts)
  )
}

# Kaplan and Meier's product, which for complete waits is the plain share.
share_answers <- function(found, method) {
  if (is.null(found)) return(NULL)
  at_risk <- found$table$conceived + found$table$passed
  hazard <- (found$table$conceived / at_risk)[if (method == "censored") at_risk >= 10 else at_risk > 0]
  shares <- head(hazard * cumprod(c(1, 1 - hazard))[seq_along(hazard)], 60)
  answer("wait_share", seq_along(shares) - 1, method, "estimate", shares, "base::cumprod")
}

goodness_answers <- function(found, method, class_starts) {
  table <- found$table
  fit <- found$fit
  t <- 0:max(table$t, class_starts)
  padded <- function(x) c(x, numeric(length(t) - length(x)))
  hazard <- fit$theta / (1 + fit$shape * t)
  if (method == "censored") {
    expected <- padded(table$conceived + table$passed) * hazard
    variance <- expected * (1 - hazard)
  } else {
    expected <- variance <- -diff(c(found$n * cumprod(c(1, head(1 - hazard, -1))), 0))
  }
  starts <- 0
  for (start in class_starts[-1]) {
    if (min(sum(expected[t >= max(starts) & t < start]), sum(expected[t >= start])) >= 5 - 1e-6) starts <- c(starts, start)
  }
  classes <- rowsum(cbind(padded(table$conceived), expected, variance), findInterval(t, starts))
  ends <- c(starts[-1] - 1, Inf)
  terms <- ifelse(is.infinite(ends), paste0(starts, "+"), ifelse(ends > starts, paste0(starts, "-", ends), starts))
  df <- length(starts) - (method == "ml") - 1 - (fit$shape > 0)
  rbind(
    answer(rep(c("observed", "expected"), each = length(terms)), terms, method, "estimate", classes[, 1:2], "base::sum"),
    if (df > 0) chi_square_answers("goodness_of_fit", "", method, sum((classes[, 1] - classes[, 2])^2 / classes[, 3]), df, "stats::pchisq")
  )
}

comparison_answers <- function(groups, measure, term, method, plan) {
  weighted <- !is.null(plan$strata)
  groups <- Filter(function(g) !is.null(g) && g$n >= plan$least_women && !(weighted && is.null(g$design)), groups)
  if (length(groups) < 2) return(answer(measure, term, method, "estimate", NA, OPTIM))
  if (weighted) {
    theta <- vapply(groups, function(g) g$fit$theta, 0)
    precision <- vapply(groups, function(g) g$design$se[["theta"]]^-2, 0)
    statistic <- sum(precision * (theta - weighted.mean(theta, precision))^2)
    return(chi_square_answers(measure, term, method, statistic, length(groups) - 1, SVYTOTAL))
  }
  column <- function(name) unlist(lapply(groups, function(g) g$table[[name]]), use.names = FALSE)
  t <- column("t")
  pooled <- maximise(life_table(c(t, t), rep(c(FALSE, TRUE), each = length(t)), c(column("conceived"), column("waiting"))))
  statistic <- max(2 * (sum(vapply(groups, function(g) g$fit$loglik, 0)) - pooled$loglik), 0)
  chi_square_answers(measure, term, method, statistic, 2 * (length(groups) - 1), OPTIM)
}
