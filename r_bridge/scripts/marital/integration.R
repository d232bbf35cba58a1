# The posterior of equation 2.14 by numerical integration, which has no Monte Carlo error of its own.
#
# The density is sqrt(S) times independent betas, where S is the sum of w p (1 - p). Over the values that S can take,
# sqrt(S) is a short sum of exponentials in S, and each of those is a product over the age groups. So the posterior is a
# signed mixture of independent distributions: moments add up, and the density of a sum is a convolution.

SLICES <- 400
GRID <- 512
TAIL <- 1e-7
DECAYS <- c(0, 0.1, 0.5, 2, 8, 32, 128)
# A run of 700 groups makes some 50,000 comparisons of moments, and none may differ by chance.
MOMENT_ERRORS <- 6
# The limits of a shortest interval have far lighter tails than a normal error has.
LIMIT_ERRORS <- 5

# Each column of `coefficients` is a sum of rates. The slack allows for an answer made from `draws` independent draws.
by_integration <- function(y, n, weights, coefficients, confidence, draws) {
  free <- y > 0 & y < n
  constant <- c((y == n) %*% coefficients)
  found <- matrix(0, 8, ncol(coefficients), dimnames = list(c(STATISTICS[1:4], paste0("slack_", STATISTICS[1:4])), NULL))
  if (any(free)) {
    mixture <- posterior_mixture(y[free], n[free], weights[free])
    for (at in which(colSums(coefficients[free, , drop = FALSE]) > 0)) {
      found[, at] <- summarise_sum(mixture, coefficients[free, at], confidence, draws)
    }
  }
  list(estimate = constant + found["estimate", ], se = found["se", ],
       limits = list(lower = constant + found["lower", ], upper = constant + found["upper", ]),
       slack = lapply(setNames(5:8, STATISTICS[1:4]), function(row) found[row, ]), r_function = "stats::pbeta, stats::fft")
}

# `shares` are those of the components. Each age group has its range, and its moments and distribution in each component.
posterior_mixture <- function(y, n, weights) {
  slices <- Map(function(a, b, weight) {
    edges <- seq(qbeta(TAIL, a, b), qbeta(TAIL, a, b, lower.tail = FALSE), length.out = SLICES + 1)
    p <- edges[-1] - diff(edges) / 2
    list(edges = edges, p = p, mass = proportions(diff(pbeta(edges, a, b))), term = weight * p * (1 - p))
  }, y, n - y, weights)
  centre <- sum(vapply(slices, function(each) sum(each$mass * each$term), 0))
  spread <- sum(vapply(slices, function(each) sum(each$mass * each$term^2) - sum(each$mass * each$term)^2, 0))
  logits <- seq(-9, 9, by = 0.25)
  likely <- qgamma(plogis(logits), centre^2 / spread, centre^2 / spread)
  # Only an S that can come near zero needs the fast decays.
  decays <- DECAYS[DECAYS * likely[1] < 2]
  shares <- lm.wfit(exp(-outer(likely, decays)), sqrt(likely), sqrt(dlogis(logits)), tol = 1e-4)$coefficients
  decays <- decays[!is.na(shares)]
  shares <- shares[!is.na(shares)]
  groups <- list()
  for (each in slices) {
    tilted <- each$mass * exp(-outer(each$term / centre, decays))
    shares <- shares * colSums(tilted)
    tilted <- proportions(tilted, 2)
    mean <- c(each$p %*% tilted)
    groups[[length(groups) + 1]] <- list(
      low = each$edges[1], span = each$edges[SLICES + 1] - each$edges[1], mean = mean,
      variance = colSums(tilted * outer(each$p, mean, "-")^2), cumulative = rbind(0, apply(tilted, 2, cumsum), 1)
    )
  }
  part <- function(name) do.call(rbind, lapply(groups, `[[`, name))
  list(shares = proportions(shares), groups = groups, span = c(part("span")), mean = part("mean"), variance = part("variance"))
}

# The mean, SD and shortest interval of one sum of rates, and then the allowance for each.
summarise_sum <- function(mixture, coefficients, confidence, draws) {
  means <- c(coefficients %*% mixture$mean)
  mean <- sum(mixture$shares * means)
  sd <- sqrt(sum(mixture$shares * (coefficients^2 %*% mixture$variance + (means - mean)^2)))

  step <- sum(coefficients * mixture$span) / (GRID - 1)
  transform <- 1
  for (at in which(coefficients > 0)) {
    group <- mixture$groups[[at]]
    position <- pmin(0:GRID * (step * SLICES / coefficients[at] / group$span), SLICES)
    slice <- floor(position)
    below <- group$cumulative[slice + 1, , drop = FALSE]
    cumulative <- below + (group$cumulative[slice + 2, , drop = FALSE] - below) * (position - slice)
    transform <- transform * mvfft(cumulative[-1, , drop = FALSE] - cumulative[-(GRID + 1), , drop = FALSE])
  }
  mass <- proportions(pmax(Re(fft(c(transform %*% mixture$shares), inverse = TRUE)), 1e-13))
  # Binning shifts the sum a little, so the grid is placed by the exact mean.
  middles <- step * (seq_len(GRID) - sum(mass * seq_len(GRID)))
  kurtosis <- sum(mass * middles^4) / sum(mass * middles^2)^2
  interval <- shortest_interval(mean + middles, mass, confidence, draws)
  c(mean, sd, interval$limits, MOMENT_ERRORS * sd * c(1, sqrt(kurtosis - 1) / 2) / sqrt(draws), interval$slack + step / 2)
}

# Among sorted draws, noise can make any interval the shortest whose true width is within that noise of the least.
# The slack reaches the furthest of those, and adds the error of a quantile.
shortest_interval <- function(middles, mass, confidence, draws) {
  step <- middles[2] - middles[1]
  cumulative <- c(0, cumsum(mass))
  outside <- 1 - confidence
  # Draws come no nearer to an end than about one in their number.
  below <- seq(0.1 / draws, outside - 0.1 / draws, length.out = 401)
  sides <- lapply(list(lower = below, upper = below + confidence), function(share) {
    bin <- findInterval(share, cumulative, all.inside = TRUE)
    list(share = share, density = mass[bin] / step, limit = middles[bin] + step * ((share - cumulative[bin]) / mass[bin] - 0.5))
  })
  width <- sides$upper$limit - sides$lower$limit
  best <- which.min(width)
  noise <- sides$lower$density^-2 + sides$upper$density^-2
  noise <- sqrt((abs(below - below[best]) + LIMIT_ERRORS / draws) / draws * pmin(noise, noise[best]))
  possible <- width - width[best] <= LIMIT_ERRORS * noise
  slack <- vapply(sides, function(side) {
    share <- side$share[best]
    error <- sqrt(share * (1 - share) / draws + LIMIT_ERRORS / draws^2) / side$density[best]
    max(abs(side$limit[possible] - side$limit[best])) + LIMIT_ERRORS * error
  }, 0)
  list(limits = c(sides$lower$limit[best], sides$upper$limit[best]), slack = slack)
}
