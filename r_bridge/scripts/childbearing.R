# Teenage childbearing, the months after a birth, and the menopause.

recompute_childbearing <- function(data, settings) {
  women <- woman_records(data)
  if (is.null(women[["ever_born"]]) && !is.null(data[["births"]]) && data$first_births_known) {
    women$ever_born <- tabulate(data$births$mother, nrow(women))
  }
  teenagers <- tabulated(women, ~ age >= 15 & age <= 19, list(
    teenage_mothers = share_of(~ ever_born > 0),
    pregnant_with_first_child = share_of(~ pregnant == 1 & ever_born == 0),
    begun_childbearing = share_of(~ ever_born + pregnant > 0),
    teenage_pregnancy_loss = share_of(~ pregnancy_loss == 1),
    teenage_ever_pregnant = share_of(~ ever_born + pregnant + pregnancy_loss > 0)
  ))
  older <- tabulated(women, ~ age >= 30 & age <= 49, list(
    menopausal = share_of(~ periods_stopped == 1 & pregnant == 0 & amenorrhoeic == 0)
  ))
  after_a_birth <- tabulated(birth_records(data, women, 36), ~last_of_delivery, list(
    amenorrhoeic = share_of(~ later == 0 & amenorrhoeic == 1),
    abstaining = share_of(~ later == 0 & abstaining == 1),
    insusceptible = share_of(~ later == 0 & amenorrhoeic + abstaining > 0)
  ))
  bind_rows(
    indicator_rows(data, settings, teenagers, "teenagers", function(x) spans(x$age, 15:19, 15:19, 15:19), all_women = TRUE),
    indicator_rows(data, settings, older, "women_30_to_49", background = "none",
                   function(x) spans(x$age, c(30, 35, seq(40, 48, 2)), c(34, 39, seq(41, 49, 2)))),
    indicator_rows(data, settings, after_a_birth, "recent_births", function(x) spans(x$months_ago, seq(0, 34, 2), seq(1, 35, 2))),
    if (!is.null(after_a_birth)) each_grouping(data, all = TRUE, function(d) {
      age <- after_a_birth$records$age
      parts <- if (is_reported(data, d)) lapply(spans(age, c(15, 30), c(29, 49)), which)
      Map(duration_rows, c("", names(parts)), c(list(seq_along(age)), parts), MoreArgs = list(d, after_a_birth, settings))
    })
  )
}

# Each two-month group is summed with its neighbours, but for the first and the last.
SMOOTHER <- outer(1:18, 1:18, function(from, to) from == to | (abs(from - to) == 1 & to > 1 & to < 18)) + 0
MIDPOINTS <- c(0.75, seq(2.5, 34.5, 2))

# When a curve that starts from 1 at month 0 first falls below a level.
month_of_share <- function(shares, level) {
  x <- c(0, MIDPOINTS[!is.na(shares)])
  y <- c(1, shares[!is.na(shares)])
  at <- which(y < level - 1e-12)[1]
  if (is.na(at) || level <= 0 || level >= 1) return(NA_real_)
  if (y[at - 1] <= level + 1e-12) x[at - 1] else approx(y[at - 1:0], x[at - 1:0], level)$y
}

# How much each share counts at a month, under linear interpolation.
weights_at <- function(shares, month) {
  known <- which(!is.na(shares))
  weights <- numeric(length(shares))
  if (is.na(month)) return(weights)
  x <- c(0, MIDPOINTS[known])
  at <- min(findInterval(month, x), length(x) - 1)
  fraction <- (month - x[at]) / (x[at + 1] - x[at])
  weights[known[at]] <- fraction
  weights[known[at - 1]] <- 1 - fraction
  weights
}

# Woodruff's limits: the months at which the curve crosses the limits of its share at the median.
duration_rows <- function(term, at, d, table, settings) {
  if (length(at) == 0) return(NULL)
  woman <- table$records$woman[at]
  group_of_months <- table$records$months_ago[at] %/% 2 + 1
  births <- cell_tally(d, woman, group_of_months, 18) %*% SMOOTHER
  counts <- unweighted_tally(d, woman, group_of_months, 18)
  totals <- group_sums(d, births)
  lapply(seq_len(ncol(table$values)), function(state) {
    still <- cell_tally(d, woman, group_of_months, 18, table$values[at, state]) %*% SMOOTHER
    shares <- group_sums(d, still) / totals
    months <- function(levels) vapply(seq_len(d$count), function(g) month_of_share(shares[g, ], rep_len(levels, d$count)[g]), 0)
    median <- months(0.5)
    weights <- t(vapply(seq_len(d$count), function(g) weights_at(shares[g, ], median[g]), numeric(18)))
    scores <- rowSums((still - at_cells(d, shares) * births) * at_cells(d, weights / totals), na.rm = TRUE)
    bottom <- rowSums(births * at_cells(d, weights > 0))
    measurable <- rowSums(group_sums(d, births > 0) > 1 & weights > 0) > 0
    share_se <- ifelse(measurable, sqrt(pmax(c(design_variance(d, scores)), 0)), NA)
    half <- rep(0.5, d$count)
    normal <- lapply(normal_limits(half, share_se, settings), months)
    limits <- lapply(design_limits(half, share_se, c(degrees_of_freedom(d, bottom)), "logit", settings), months)
    n <- apply(replace(counts %*% SMOOTHER, weights == 0, Inf), 1, min)
    n <- ifelse(is.finite(n), n, rowSums(counts))
    marks <- flags(size_flag(n, settings$limits$women), flag_if(is.na(median), "not-reached"),
                   cluster_flag(c(group_sums(d, bottom > 0)), settings))
    rows(d, paste0("months_", table$columns$name[state]), term, "median", median,
         (normal$lower - normal$upper) / (2 * qnorm((1 + settings$confidence) / 2)),
         list(lower = limits$upper, upper = limits$lower), n, marks, keep = rowSums(counts) > 0)
  })
}
