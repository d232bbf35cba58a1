# One population's fits, the choice among them, and the quantities that follow.

MOST_RIVALS <- 3

# `rates` is ages x orders, with the orders after the kth in its last columns. `births` is NA if unknown.
fit_orders <- function(cells, rates, births, k, settings) {
  wanted <- wanted_models(settings, k)
  models <- intersect(names(CURVES), c("wald", "pk1", unlist(settings$birth_order$also_fit), wanted))
  too_few <- (births < settings$limits$women[1]) %in% TRUE | colSums(rates != 0) == 0
  tried <- lapply(seq_len(k), function(i) rates[, i] * !too_few[i])
  by_model <- sapply(models, fit_curves, cells, tried, simplify = FALSE)
  lapply(seq_len(k), function(i) {
    y <- rates[, i]
    fits <- Filter(length, lapply(by_model, `[[`, i))
    offered <- intersect(if (wanted[i] == "auto") c("wald", "pk1") else wanted[i], names(fits))
    choice <- if (length(offered)) offered[which.min(sapply(fits[offered], `[[`, "aic"))] else "observed"
    why_no_fit <- if (too_few[i]) "too-few-births" else "fit-failed"
    caveat <- if (choice != "observed") flag_if(at_bound(fits[[choice]]), "at-bound")
              else flag_if(wanted[i] != "observed", why_no_fit)
    list(y = y, births = births[i], models = models, fits = fits, choice = choice, why_no_fit = why_no_fit,
         caveat = caveat, rivals = if (choice != "observed") rivals_of(fits[[choice]], fits[offered], y))
  })
}

# `keys` name each quantity, with the `first` and `last` order that it rests on (0 for none), and the order
# whose mothers are its `base` (0 for all women). Each has a `value`, a row of `gradient` in the rates of
# orders 1 to k and of the rest, and a row of `jumps`, one for each place that a rival fit can take.
derive <- function(orders, cells, higher) {
  k <- length(orders)
  linear <- 1 + seq_len((k + 1) * length(cells$x))
  place <- function(summary, i) {
    placed <- matrix(0, length(summary$value), max(linear) + MOST_RIVALS * k)
    placed[, 1] <- summary$value
    placed[, 1 + (i - 1) * length(cells$x) + seq_along(cells$x)] <- summary$gradient
    placed
  }
  observed <- selected <- lapply(seq_len(k), function(i) place(observed_summary(cells, orders[[i]]$y), i))
  contests <- matrix(0, 0, max(linear))
  slots <- integer()
  for (i in which(vapply(orders, `[[`, "", "choice") != "observed")) {
    order <- orders[[i]]
    selected[[i]] <- place(fitted_summary(order$choice, order$fits[[order$choice]], order$y), i)
    for (j in seq_along(order$rivals)) {
      rival <- order$rivals[[j]]
      slots <- c(slots, MOST_RIVALS * (i - 1) + j)
      selected[[i]][, max(linear) + tail(slots, 1)] <- rival$jump
      contests <- rbind(contests, place(list(value = rival$gap, gradient = rival$gradient), i)[c(1, linear)])
    }
  }
  rest <- place(list(value = sum(higher * cells$width), gradient = cells$width), k + 1)
  parts <- c(list(named("c", paste0(k + 1, "+"), "observed", rest, 0, 0, 0)),
             consequences("observed", observed, rest), consequences("selected", selected, rest))
  values <- do.call(rbind, lapply(parts, `[[`, "values"))
  list(keys = bind_rows(lapply(parts, `[[`, "keys")), value = values[, 1], gradient = values[, linear],
       jumps = values[, -c(1, linear)],
       contests = list(gap = contests[, 1], gradient = contests[, linear, drop = FALSE], slot = slots))
}

named <- function(measure, term, method, values, first, last, base) {
  keys <- list(measure = measure, term = as.character(term), method = method, first = first, last = last, base = base)
  list(keys = list2DF(lapply(keys, rep_len, nrow(values))), values = values)
}

consequences <- function(method, summaries, rest) {
  k <- length(summaries)
  i <- seq_len(k)
  line <- function(j) do.call(rbind, lapply(summaries, function(each) each[j, ]))
  now <- line(1)
  before <- rbind(c(1, numeric(ncol(now) - 1)), now)[i, , drop = FALSE]
  ratio <- ifelse(before[, 1] > 0, now[, 1] / before[, 1], NA)
  ppr <- cbind(ratio, ((now - ratio * before) / before[, 1])[, -1, drop = FALSE])
  means <- line(2)
  own <- rep(i, each = length(SUMMARY))
  parts <- list(
    named(SUMMARY, own, method, do.call(rbind, summaries), own, own, own * (SUMMARY != "c")),
    named("tfr", "", method, colSums(now) + rest, 1, k, 0),
    named("ppr", i - 1, method, ppr, pmax(i - 1, 1), i, i - 1),
    named("children", c(i - 1, paste0(k, "+")), method, rbind(before - now, now[k, ]), c(pmax(i - 1, 1), k), c(i, k), 0)
  )
  if (k == 1) return(parts)
  gaps <- rbind(diff(means), (means[k, ] - means[1, ]) / (k - 1))
  c(parts, list(named("birth_interval", c(paste0(2:k - 1, "-", 2:k), ""), method, gaps, c(2:k - 1, 1), c(2:k, k), c(2:k, k))))
}

# What the choice among fits adds to each variance: each rival's squared jump, by its chance of winning.
choice_variance <- function(derived, gap_se) {
  odds <- matrix(0, MOST_RIVALS, ncol(derived$jumps) / MOST_RIVALS)
  odds[derived$contests$slot] <- ifelse(gap_se > 0, exp(qlogis(pnorm(-derived$contests$gap / gap_se))), 0)
  c(derived$jumps^2 %*% c(sweep(odds, 2, 1 + colSums(odds), "/")))
}

is_probability <- function(keys) keys$measure %in% c("ppr", "children")

# The orders that each quantity rests on: all of them for a TFR, and otherwise its first and its last.
orders_behind <- function(keys) {
  Map(function(measure, first, last) if (measure == "tfr") first:last else unique(c(first, last)),
      keys$measure, keys$first, keys$last, USE.NAMES = FALSE)
}

# The flags that a cohort and a period share.
quantity_flags <- function(derived, orders, n, settings) {
  caveats <- vapply(orders, `[[`, "", "caveat")
  of_fits <- vapply(orders_behind(derived$keys), function(at) paste(setdiff(caveats[at], ""), collapse = ";"), "")
  flags(size_flag(n, settings$limits$women), ifelse(derived$keys$method == "selected", of_fits, ""),
        flag_if(is_impossible(derived), "impossible"))
}

is_impossible <- function(derived) is_probability(derived$keys) & abs(derived$value - 0.5) > 0.5 + 1e-9

function_behind <- function(keys) ifelse(keys$method == "selected", "nls", "sum")
