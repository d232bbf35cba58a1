# One simulated sample of complete waits, refitted with VGAM.
#
# A simulated wait can run to millions of months, so nothing here walks through the months as fecundability.R does.

# vglm sums over every month up to the longest wait.
LONGEST_FOR_VGLM <- 2000
OPTIMIZE <- "stats::optimize, VGAM::dbetageom"

# table: wait, women.
check_sample <- function(table, confidence) {
  n <- sum(table$women)
  waited <- sum(table$women * table$wait)
  drop <- qchisq(confidence, 1) / 2
  theta <- function(method, values, r_function) answer("theta", "", method, c("estimate", "lower", "upper"), values, r_function)
  logit_limits <- function(p, se) c(p, plogis(qlogis(p) + c(-1, 1) * sqrt(2 * drop) * se / (p * (1 - p))))
  p <- n / (n + waited)
  moments <- bayes <- logit_limits(p, p * sqrt((1 - p) / n))

  squares <- sum(table$women * table$wait^2)
  if (n * (squares - waited) > 2 * waited^2) {
    of_moments <- deriv(~ 1 / (1 + m1 * (1 - (m2 - m1 - 2 * m1^2) / (2 * (m2 - m1^2)))), c("m1", "m2"), function.arg = TRUE)
    found <- of_moments(waited / n, squares / n)
    influence <- cbind(table$wait - waited / n, table$wait^2 - squares / n) %*% c(attr(found, "gradient"))
    moments <- logit_limits(c(found), sqrt(sum(table$women * influence^2)) / n)
  }

  fit <- if (waited == 0) list(theta = 1, shape = 0, loglik = 0, limits = c(exp(-drop / n), 1)) else maximise(table, drop)
  if (fit$shape > 0) {
    posterior <- c(n, waited) + c(fit$theta, 1 - fit$theta) / fit$shape
    bayes <- c(posterior[1] / sum(posterior), qbeta((1 + c(-1, 1) * confidence) / 2, posterior[1], posterior[2]))
  }
  main <- if (fit$shape > 0 && max(table$wait) <= LONGEST_FOR_VGLM) by_vglm(table, fit)
  fitter <- if (is.null(main)) OPTIMIZE else "VGAM::vglm"
  if (is.null(main)) main <- fit
  rbind(theta("moments", moments, "stats::deriv"),
        theta("ml", c(main$theta, fit$limits), c(fitter, "stats::uniroot", "stats::uniroot")),
        theta("bayes", bayes, "stats::qbeta"),
        answer("loglik", "", "ml", "estimate", main$loglik, fitter))
}

loglik <- function(table, theta, shape) {
  density <- if (shape == 0) {
    dgeom(table$wait, theta, log = TRUE)
  } else {
    VGAM::dbetageom(table$wait, theta / shape, (1 - theta) / shape, log = TRUE)
  }
  sum(table$women * density)
}

# The highest value of f over shapes from 0 up. It can have two peaks, so each one that a scan shows is climbed.
# Below the scan, where alpha is past 100,000, VGAM's beta functions lose their digits.
over_shapes <- function(f, typical_theta) {
  logs <- seq(log(typical_theta / 1e5), log(1e4), by = 1)
  height <- vapply(exp(logs), f, 0)
  best <- list(shape = 0, height = f(0))
  for (peak in which(height > c(-Inf, head(height, -1)) & height >= c(height[-1], -Inf))) {
    top <- optimize(function(x) f(exp(logs[peak] + x)), c(-1, 1), maximum = TRUE, tol = 1e-7)
    if (top$objective > best$height + 1e-10 * abs(best$height)) best <- list(shape = exp(logs[peak] + top$maximum), height = top$objective)
  }
  best
}

maximise <- function(table, drop) {
  geometric <- sum(table$women) / sum(table$women * (table$wait + 1))
  typical <- 1 / (2 + table$wait[cumsum(table$women) >= sum(table$women) / 2][1])
  best_theta <- function(shape) {
    if (shape == 0) return(geometric)
    plogis(optimize(function(x) loglik(table, plogis(x), shape), c(qlogis(geometric) - 1, 20), maximum = TRUE, tol = 1e-9)$maximum)
  }
  top <- over_shapes(function(shape) loglik(table, best_theta(shape), shape), typical)
  theta <- best_theta(top$shape)
  excess <- function(x) over_shapes(function(shape) loglik(table, plogis(x), shape), plogis(x))$height - top$height + drop
  # The profile can dip below the floor and rise again, so the search starts from the outermost point above it.
  shapes <- c(0, exp(seq(log(typical / 100), log(1e4), by = 0.5)))
  thetas <- vapply(shapes, best_theta, 0)
  inside <- qlogis(range(theta, thetas[mapply(loglik, list(table), thetas, shapes) > top$height - drop]))
  limits <- c(uniroot(excess, inside[1] - c(0.5, 0), extendInt = "upX", tol = 1e-8)$root,
              uniroot(excess, inside[2] + c(0, 0.5), extendInt = "downX", tol = 1e-8)$root)
  list(theta = theta, shape = top$shape, loglik = top$height, limits = plogis(limits))
}

# vglm goes on from that fit. Its answer stands unless it fails or slides to a lower likelihood.
by_vglm <- function(table, fit) {
  family <- VGAM::betageometric(iprob = fit$theta, ishape = fit$shape, moreSummation = c(1, 1))
  model <- tryCatch(suppressWarnings(VGAM::vglm(wait ~ 1, family, data = table, weights = women, maxit = 10)),
                    error = function(e) NULL)
  if (is.null(model) || !isTRUE(model@criterion$loglikelihood >= fit$loglik - 1e-11 * sum(table$women))) return(NULL)
  list(theta = plogis(model@coefficients[[1]]), loglik = model@criterion$loglikelihood)
}
