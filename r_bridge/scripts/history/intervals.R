# Birth intervals closed in the five years before the interview.

# A file's own count of months stands if the days of birth can explain how it differs from that of the dates.
stated_or <- function(stated, from_dates) {
  if (is.null(stated)) from_dates else ifelse((abs(stated - from_dates) <= 1) %in% TRUE, stated, from_dates)
}

# Births in the same or adjoining months are one delivery. `before` is the last birth of the delivery before.
closed_intervals <- function(data, settings) {
  births <- data$births
  opens <- births$order == 1 | c(Inf, diff(births$date)) > 1
  first <- which(opens)[cumsum(opens)]
  ago <- stated_or(births[["months_ago"]], data$women$interview[births$mother] - births$date)
  at <- which(births$order[first] > 1 & ago >= 0 & ago < 60 & (opens | settings$history$multiple_births == "each"))
  before <- first[at] - 1
  list(mother = births$mother[at], before = before,
       months = stated_or(births[["interval"]][at], births$date[first[at]] - births$date[before]))
}

# Which intervals each scenario holds.
interval_kinds <- function(data, intervals) {
  before <- rows_of(data$births, intervals$before)
  age <- data$women$age[intervals$mother]
  order <- before$order + 1
  c(list("age: 15-19" = age %in% 15:19, "age: 20-29" = age %in% 20:29, "age: 30-39" = age %in% 30:39,
         "age: 40-49" = age %in% 40:49, "order: 2-3" = order <= 3, "order: 4-6" = order %in% 4:6,
         "order: 7+" = order >= 7),
    if (any(data$births$sex_known)) list("sex: male" = before$sex_known & !before$female,
                                         "sex: female" = before$female),
    if (!is.null(before[["alive"]])) list("survival: living" = before$alive %in% 1,
                                          "survival: dead" = before$alive %in% 0))
}

interval_rows <- function(data, settings) {
  intervals <- closed_intervals(data, settings)
  kinds <- c(list(rep(TRUE, length(intervals$mother))), interval_kinds(data, intervals))
  band <- findInterval(intervals$months, c(18, 24, 36, 48, 60)) + 1
  bands <- c("7-17", "18-23", "24-35", "36-47", "48-59", "60+")
  each_grouping(data, all = TRUE, function(d) {
    used <- if (has_reports(data, d)) kinds else kinds[1]
    scenarios <- names(used)
    d <- records_of(d, intervals$mother)
    members <- do.call(sparse_columns, unname(used))
    n <- plain_sums(d, members)
    bottom <- in_cells(d, members)
    shares <- lapply(seq_along(bands), function(at) cell_ratios(d, in_cells(d, times_rows(members, band == at)),
                                                                bottom))
    marks <- ratio_flags(shares[[1]], settings, n, settings$limits$women)
    median <- median_fit(d, intervals$months, members, Inf, settings)
    list(Map(function(term, fit) {
           design_rows(d, "birth_interval_share", term, "proportion", fit, "logit", settings, n, marks,
                       scenario = scenarios)
         }, bands, shares),
         rows(d, "birth_interval", "", "median", median$estimate, median$se, median$limits, n, marks, scenarios,
              median$r_function),
         rows(d, "birth_interval_deft", "", "median", median$deft[, 1], n = n[, 1], flags = marks[, 1]),
         rows(d, "birth_intervals", "", "total", median$total, n = n, scenario = scenarios, r_function = "sum"))
  })
}
