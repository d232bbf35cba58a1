# One year's rates by age and order from a table, pooled over a group's populations and adjusted for tempo.

period_rows <- function(data, settings) {
  groups <- do.call(c, lapply(data$groupings, groups_of))
  periods <- Filter(is.list, lapply(groups, period_of, data, settings))
  closed <- vapply(periods, function(period) ncol(period$now$rates) - period$now$open_ended, 0)
  k <- min(closed, settings$birth_order$orders)
  each_group(data, function(group) {
    period <- period_of(group, data, settings)
    if (is.list(period)) schedule_rows(group, period, k, settings) else if (nzchar(group$by)) no_schedule(group, period)
  })
}

# The schedule of the year asked for, or of the latest that all the group's populations have; or why there is none.
period_of <- function(group, data, settings) {
  populations <- unique(data$records$population[group$rows])
  population <- vapply(data$schedules, `[[`, 0, "population")
  year_of <- vapply(data$schedules, `[[`, 0, "year")
  shared <- Reduce(intersect, split(year_of, population)[as.character(populations)], data$records$year[group$rows])
  year <- settings$birth_order$year %||% max(shared, -Inf)
  if (!year %in% shared) return(if (length(populations) > 1) "not-pooled" else "no-such-year")
  years <- if (settings$birth_order$tempo) c(now = year, before = year - 1, after = year + 1) else c(now = year)
  period <- lapply(years, function(each) pooled(data$schedules[population %in% populations & year_of == each]))
  if (any(lengths(period) == 0)) "not-pooled" else period
}

# All the births over all the exposure, as ages x orders. NULL unless the parts have exposures and one shape.
pooled <- function(parts) {
  schedule <- parts[[1]]
  shape <- function(part) c(part$edges, nrow(part$rates), part$open_ended, part$age_shift)
  fits <- function(part) !is.null(part$exposure) && identical(shape(part), shape(schedule))
  if (length(parts) > 1) {
    if (!all(vapply(parts, fits, NA))) return(NULL)
    schedule$exposure <- Reduce(`+`, lapply(parts, `[[`, "exposure"))
    births <- Reduce(`+`, lapply(parts, function(part) part$rates * part$exposure))
    schedule$rates <- ifelse(schedule$exposure > 0, births / schedule$exposure, 0)
  }
  width <- diff(schedule$edges)
  list(first = head(schedule$edges, -1), width = width, middle = head(schedule$edges, -1) + width / 2 + schedule$age_shift,
       rates = unname(t(schedule$rates)), open_ended = schedule$open_ended,
       births = round(rowSums(schedule$rates * (schedule$exposure %||% NA))))
}

schedule_rows <- function(group, period, k, settings) {
  now <- period$now
  rates <- now$rates
  unadjusted <- logical(ncol(rates))
  tempo <- NULL
  if (settings$birth_order$tempo) {
    mean_ages <- function(year) apply(year$rates * year$width, 2, weighted.mean, x = year$middle)
    shift <- (mean_ages(period$after) - mean_ages(period$before)) / 2
    adjustable <- is.finite(shift) & shift < 1
    totals <- colSums(rates * now$width)
    unadjusted <- !adjustable & totals > 0
    rates <- sweep(rates, 2, ifelse(adjustable, 1 - shift, 1), "/")
    terms <- paste0(seq_along(totals), ifelse(now$open_ended & seq_along(totals) == length(totals), "+", ""))
    tempo <- list(
      rows(group, "tempo_shift", terms, "observed", shift, flags = flag_if(unadjusted, "not-adjusted"),
           r_function = "weighted.mean"),
      rows(group, c(rep("c", length(terms)), "tfr"), c(terms, ""), "unadjusted", c(totals, sum(totals)), r_function = "sum")
    )
  }
  cells <- list(x = now$middle - 0.5 + settings$birth_order$age_offset, width = now$width)
  orders <- fit_orders(cells, rates, now$births, k, settings)
  derived <- derive(orders, cells, rowSums(rates[, -seq_len(k), drop = FALSE]))
  keys <- derived$keys
  n <- c(NA, now$births)[keys$base + 1]
  with_higher <- keys$measure == "tfr" | keys$first == 0
  not_adjusted <- ifelse(with_higher, any(unadjusted), vapply(orders_behind(keys), function(at) any(unadjusted[at]), NA))
  marks <- flags(quantity_flags(derived, orders, n, settings), flag_if(with_higher & !now$open_ended, "no-open-order"),
                 flag_if(not_adjusted, "not-adjusted"))
  labels <- ifelse(now$width == 1, now$first, paste0(now$first, "-", now$first + now$width - 1))
  list(rows(group, keys$measure, keys$term, keys$method, derived$value, n = n, flags = marks,
            r_function = function_behind(keys)),
       order_rows(group, orders, labels, NA, "", settings), tempo)
}
