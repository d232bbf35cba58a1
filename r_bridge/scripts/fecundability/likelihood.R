# The beta-geometric likelihood of a life table: its maximum, and the profile limits of theta.

SHAPES <- c(0, 10^seq(-5, 4, by = 1 / 3))
# Below this shape, VGAM's beta functions lose their digits.
LEAST_SHAPE_FOR_VGAM <- 1e-4

# Month by month nothing is lost, however small the shape.
monthly_loglik <- function(table, theta, shape) {
  hazard <- theta / (1 + shape * table$t)
  sum(table$conceived * log(hazard) + table$passed * log1p(-hazard))
}

vgam_loglik <- function(table, theta, shape) {
  alpha <- theta / shape
  beta <- (1 - theta) / shape
  sum(table$conceived * VGAM::dbetageom(table$t, alpha, beta, log = TRUE),
      table$waiting * (lbeta(alpha, beta + table$t) - lbeta(alpha, beta)))
}

monthly_derivatives <- deriv3(~ conceived * log(theta / (1 + shape * t)) + passed * log(1 - theta / (1 + shape * t)),
                              c("theta", "shape"), function(theta, shape, t, conceived, passed) NULL)

derivatives <- function(table, theta, shape) {
  terms <- monthly_derivatives(theta, shape, table$t, table$conceived, table$passed)
  list(score = colSums(attr(terms, "gradient")), information = -colSums(attr(terms, "hessian")))
}

# The likelihood along theta at each of several shapes. It is concave there, so Newton's method is safe within a bracket.
along_theta <- function(table, shapes) {
  conceptions <- sum(table$conceived)
  decline <- 1 + outer(shapes, table$t)
  constant <- -c(log(decline) %*% table$conceived)
  list(
    value = function(theta) constant + conceptions * log(theta) + c(log1p(-theta / decline) %*% table$passed),
    slopes = function(theta) {
      inverse <- 1 / (decline - theta)
      list(first = conceptions / theta - c(inverse %*% table$passed),
           second = -conceptions / theta^2 - c(inverse^2 %*% table$passed))
    }
  )
}

# Roots between `low` and `high`. `newton(x)` gives each step, whose sign points to the root.
find_roots <- function(newton, x, low, high) {
  for (round in 1:100) {
    step <- newton(x)
    if (all(abs(step) <= 1e-10 * x | high - low <= 1e-13)) break
    low[step > 0] <- x[step > 0]
    high[step < 0] <- x[step < 0]
    after <- x + step
    astray <- !(after >= low & after <= high & after > 0 & after < 1)
    x <- replace(after, astray, (low + high)[astray] / 2)
  }
  x
}

# The best theta at each shape, with the height and the curvature there.
ridge <- function(table, shapes, start) {
  along <- along_theta(table, shapes)
  newton <- function(theta) with(along$slopes(theta), -first / second)
  theta <- find_roots(newton, rep_len(start, length(shapes)), 0 * shapes, 0 * shapes + 1)
  list(along = along, theta = theta, height = along$value(theta), curvature = along$slopes(theta)$second)
}

peaks_of <- function(height) which(height > c(-Inf, head(height, -1)) & height >= c(height[-1], -Inf))

around <- function(grid, at, points) seq(grid[max(at - 1, 1)], grid[min(at + 1, length(grid))], length.out = points)

# Newton's method in both parameters finishes the climb.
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

# The likelihood can have two peaks, so each one that a scan of the shape shows is climbed.
maximise <- function(table) {
  conceptions <- sum(table$conceived)
  theta <- conceptions / (conceptions + sum(table$passed))
  geometric <- if (theta < 1) monthly_loglik(table, theta, 0) else 0
  fit <- list(theta = theta, shape = 0, loglik = geometric, geometric = geometric, covariance = matrix(NA, 2, 2))
  if (theta == 1) return(fit)
  scan <- ridge(table, SHAPES, theta)
  for (peak in peaks_of(scan$height)) {
    shapes <- SHAPES
    closer <- scan
    for (round in 1:2) {
      start <- closer$theta[peak]
      shapes <- around(shapes, peak, 13)
      closer <- ridge(table, shapes, start)
      peak <- which.max(closer$height)
    }
    at <- finish(table, c(closer$theta[peak], shapes[peak]))
    loglik <- monthly_loglik(table, at[1], at[2])
    if (loglik > fit$loglik + 1e-12 * conceptions) fit[c("theta", "shape", "loglik")] <- list(at[1], at[2], loglik)
  }
  information <- derivatives(table, fit$theta, fit$shape)$information
  fit$covariance <- if (fit$shape > 0) solve(information, tol = 0) else diag(c(1 / information[1, 1], 0))
  fit
}

# vglm goes on from that fit. Its answer stands unless it fails or slides to a lower likelihood.
by_vglm <- function(table, fit) {
  waits <- data.frame(x = table$t, women = table$conceived)[table$conceived > 0, ]
  family <- VGAM::betageometric(iprob = fit$theta, ishape = fit$shape, moreSummation = c(1, 1))
  model <- tryCatch(suppressWarnings(VGAM::vglm(x ~ 1, family, data = waits, weights = women, maxit = 10)),
                    error = function(e) NULL)
  if (is.null(model) || !isTRUE(model@criterion$loglikelihood >= fit$loglik - 1e-11 * sum(waits$women))) return(NULL)
  list(theta = plogis(model@coefficients[[1]]), loglik = model@criterion$loglikelihood)
}

# The least and the greatest theta at which some shape keeps the likelihood above the floor.
profile_limits <- function(table, fit, confidence) {
  floor <- fit$loglik - qchisq(confidence, 1) / 2
  if (fit$theta == 1) return(c(exp(floor / sum(table$conceived)), 1))
  # How far theta can go to one side (-1 or 1) at each shape, times that side. -Inf where the ridge is under the floor.
  reach <- function(side, shapes, top = ridge(table, shapes, fit$theta)) {
    above <- which(top$height > floor)
    centre <- top$theta[above]
    along <- along_theta(table, shapes[above])
    room <- if (side < 0) centre else 1 - centre
    start <- centre + side * pmin(sqrt(2 * (floor - top$height[above]) / top$curvature[above]), room / 2)
    newton <- function(theta) (floor - along$value(theta)) / along$slopes(theta)$first
    end <- centre + side * room
    replace(rep(-Inf, length(shapes)), above, side * find_roots(newton, start, pmin(centre, end), pmax(centre, end)))
  }
  near <- fit$shape + sqrt(abs(fit$covariance[2, 2])) * seq(-3, 3, by = 0.5)
  scanned <- sort(unique(c(SHAPES, near[near > 0])))
  scan <- ridge(table, scanned, fit$theta)
  vapply(c(-1, 1), function(side) {
    furthest <- reach(side, scanned, scan)
    side * max(vapply(peaks_of(furthest), function(peak) {
      shapes <- scanned
      centre <- shapes[peak]
      for (round in 1:4) {
        shapes <- around(shapes, peak, 14)
        shapes <- sort(unique(c(shapes, centre)))
        closer <- reach(side, shapes)
        peak <- which.max(closer)
        centre <- shapes[peak]
      }
      closer[peak]
    }, 0))
  }, 0)
}
