# Starting values for nls: damped Gauss-Newton steps within bounds, for many small problems at once.
# PK-1 has a problem for each interval of each order, and a call of nls for each would take most of a run.
# Sparse rates can have several minima in one interval. The one meant is that which these steps reach from the
# moments, where the port routine's long first steps may land in another.

# Each row of `y` and `start` is a problem. `rate(p)` gives the fitted rates, down the columns, with their gradient.
descend <- function(rate, y, start, lower, upper) {
  p <- pmin(pmax(start, lower), upper)
  found <- list(p = p, rss = rep(Inf, nrow(p)), converged = logical(nrow(p)))
  now <- c(list(at = seq_len(nrow(p)), y = y, lower = lower, upper = upper, damping = rep(0.01, nrow(p))),
           sums_of_squares(rate, p, y))
  size <- ncol(p)
  first <- rep(seq_len(size), size)
  second <- rep(seq_len(size), each = size)
  for (iteration in 1:400) {
    free <- !(now$p <= now$lower & now$slope < 0 | now$p >= now$upper & now$slope > 0)
    scale <- free / sqrt(now$normal[, first == second, drop = FALSE] + 1e-200)
    scaled <- now$normal * scale[, first] * scale[, second]
    pull <- now$slope * scale
    stalled <- now$damping > 1e8
    solved <- (rowSums(pull * solve_each(scaled, pull, 1e-13)) <=
                 ifelse(stalled, 1e-10, 5e-15) * now$rss + 1e-24 * rowSums(now$y^2)) %in% TRUE
    found$p[now$at, ] <- now$p
    found$rss[now$at] <- now$rss
    found$converged[now$at] <- solved
    now$step <- solve_each(scaled, pull, now$damping) * scale
    going <- !(solved | stalled)
    if (!any(going)) break
    if (!all(going)) now <- lapply(now, problems, going)

    trial <- sums_of_squares(rate, pmin(pmax(now$p + now$step, now$lower), now$upper), now$y)
    step <- trial$p - now$p
    promised <- 2 * rowSums(step * now$slope) - rowSums(now$normal * step[, first] * step[, second])
    better <- (trial$rss < now$rss) %in% TRUE
    kept <- pmin((now$rss - trial$rss) / pmax(promised, 1e-200), 1)
    now$damping <- pmax(now$damping * ifelse(better, pmax(1 - (2 * kept - 1)^3, 0.1), 8), 1e-12)
    for (name in names(trial)) now[[name]][better] <- trial[[name]][better]
  }
  found
}

problems <- function(values, at) if (is.matrix(values)) values[at, , drop = FALSE] else values[at]

# For each problem: r'r, J'r, and J'J laid out in one row.
sums_of_squares <- function(rate, p, y) {
  fitted <- rate(p)
  residual <- c(y) - c(fitted)
  columns <- lapply(seq_len(ncol(p)), function(j) attr(fitted, "gradient")[, j])
  over_ages <- function(a, b) .rowSums(a * b, nrow(y), ncol(y))
  normal <- array(0, c(nrow(p), ncol(p), ncol(p)))
  for (i in seq_along(columns)) for (j in seq_len(i)) normal[, i, j] <- normal[, j, i] <- over_ages(columns[[i]], columns[[j]])
  list(p = p, rss = over_ages(residual, residual), slope = do.call(cbind, lapply(columns, over_ages, residual)),
       normal = matrix(normal, nrow(p)))
}

# Solves (A + ridge I) x = b for each row. The matrices are positive definite, so no pivot is needed.
solve_each <- function(a, b, ridge) {
  size <- ncol(b)
  equations <- lapply(seq_len(size), function(i) {
    equation <- cbind(a[, (i - 1) * size + seq_len(size), drop = FALSE], b[, i])
    equation[, i] <- equation[, i] + ridge
    equation
  })
  for (i in seq_len(size)) {
    pivot <- equations[[i]] <- equations[[i]] / equations[[i]][, i]
    for (j in seq_len(size)[-i]) equations[[j]] <- equations[[j]] - equations[[j]][, i] * pivot
  }
  do.call(cbind, lapply(equations, function(equation) equation[, size + 1]))
}
