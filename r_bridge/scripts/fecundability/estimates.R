# The estimates in closed form, the errors under the sample design, and the rows of one fit.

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

# NULL where the clusters cannot show any variation. `d` is the domain of `women`, whose weights the table scales by `scale`.
design_errors <- function(d, women, scale, found) {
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
  if (d$cells < 2) return(NULL)
  totals <- cell_totals(d, values * scale)
  se <- setNames(sqrt(pmax(c(design_variance(d, totals)), 0)), colnames(values))
  if (se[["theta"]] <= 1e-7 * fit$theta) return(NULL)
  together <- c(design_covariance(d, totals[, "theta"], totals[, "shape"]))
  list(covariance = matrix(c(se[["theta"]]^2, together, together, se[["shape"]]^2), 2), se = se,
       score = if (se[["score"]] > 1e-7) sum(totals[, "score"]) / se[["score"]] else NA)
}

logit_limits <- function(theta, se, confidence) {
  if (is.na(theta) || theta == 1) return(c(NA, NA))
  plogis(qlogis(theta) + c(-1, 1) * qnorm((1 + confidence) / 2) * se / (theta * (1 - theta)))
}

cut_at_zero <- function(value, se, settings) pmax(unlist(normal_limits(value, se, settings), use.names = FALSE), c(0, -Inf))

# A weighted estimate's limits, or else the `usual` ones.
own_limits <- function(value, se, scale, usual, found, settings) {
  if (is.null(found[["df"]]) || settings$intervals == "normal") return(usual)
  unlist(design_limits(value, se, found$df, scale, settings, found$n), use.names = FALSE)
}

# `values` has a column for each row, with its estimate, standard error and limits.
rows_from <- function(group, measure, term, method, values, found, flags, r_function) {
  values[!is.finite(values)] <- NA
  rows(group, measure, term, method, values[1, ], values[2, ], list(lower = values[3, ], upper = values[4, ]), found$n,
       flags(flags, found[["cluster_flag"]]), r_function = r_function)
}

fit_rows <- function(group, found, term, method, settings) {
  measures <- c("theta", "alpha", "beta", "shape", "loglik", if (term == "") "correlation")
  values <- matrix(NA, 4, 6)
  fit <- found[["fit"]]
  fitter <- rep("stats::deriv3", 6)
  if (!is.null(fit)) {
    covariance <- if (found$weighted) found[["design"]]$covariance %||% matrix(NA, 2, 2) else fit$covariance
    size <- if (fit$shape > 0) 1 / fit$shape else NA
    parameters <- c(fit$theta, c(fit$theta, 1 - fit$theta) * size, fit$shape)
    gradients <- rbind(c(1, 0), c(1, -parameters[2]) * size, c(-1, -parameters[3]) * size, c(0, size * fit$shape))
    se <- sqrt(abs(rowSums(gradients %*% covariance * gradients)))
    values[1:2, 1:4] <- rbind(parameters, se)
    values[3:4, 1] <- if (found$weighted) {
      own_limits(fit$theta, se[1], "logit", logit_limits(fit$theta, se[1], settings$confidence), found, settings)
    } else {
      profile_limits(found$table, fit, settings$confidence)
    }
    values[3:4, 2:4] <- mapply(cut_at_zero, parameters[-1], se[-1], MoreArgs = list(settings))
    values[1, 5:6] <- c(fit$loglik, covariance[1, 2] / (se[1] * se[4]))
    if (found$weighted) fitter[-5] <- found$r_function
    if (fit$shape >= LEAST_SHAPE_FOR_VGAM) {
      values[1, 5] <- vgam_loglik(found$table, fit$theta, fit$shape)
      fitter[5] <- "VGAM::dbetageom"
      main <- if (group$by == "" && term == "" && method == "ml") by_vglm(found$table, fit)
      if (!is.null(main)) {
        values[1, c(1, 5)] <- c(main$theta, main$loglik)
        fitter[c(1, 5)] <- "VGAM::vglm"
      }
    }
  }
  kept <- seq_along(measures)
  at_limit <- flags(found$flags, flag_if(isTRUE(fit$shape == 0), "geometric-limit"))
  list(rows_from(group, measures, c(rep(term, 5), "theta x shape")[kept], method, values[, kept], found, at_limit, fitter[kept]),
       if (method == "ml") closed_form_rows(group, found, term, at_limit, settings))
}

closed_form_rows <- function(group, found, term, fit_flags, settings) {
  methods <- c("observed", "geometric", "moments", "bayes")
  values <- matrix(NA, 4, 6)
  moment_flags <- found$flags
  if (!is.null(found[["fit"]])) {
    forms <- closed_forms(found)
    values[, 1:4] <- vapply(methods, function(method) {
      form <- forms[[method]]
      se <- if (found$weighted) c(found[["design"]]$se[method], NA)[[1]] else form$se
      if (method == "observed") {
        return(c(form$value, se, own_limits(form$value, se, "log", cut_at_zero(form$value, se, settings), found, settings)))
      }
      if (form$value == 1) se <- NA
      usual <- if (found$weighted || is.null(form$posterior)) {
        logit_limits(form$value, se, settings$confidence)
      } else {
        qbeta((1 + c(-1, 1) * settings$confidence) / 2, form$posterior[1], form$posterior[2])
      }
      c(form$value, se, own_limits(form$value, se, "logit", usual, found, settings))
    }, numeric(4))
    values[1, 5:6] <- forms$moments$parameters %||% NA
    moment_flags <- flags(moment_flags, flag_if(is.null(forms$moments$parameters), "geometric-limit"))
  }
  rows_from(group, c("mean_wait", "theta", "theta", "theta", "alpha", "beta"), term, c(methods, "moments", "moments"), values,
            found, c(found$flags, found$flags, moment_flags, fit_flags, moment_flags, moment_flags), found$r_function)
}
