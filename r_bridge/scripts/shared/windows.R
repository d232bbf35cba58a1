# Births and woman-years by age, in the months that rates cover.

age_terms <- function(low, high) ifelse(high == low + 1, as.character(low), paste0(low, "-", high - 1))

edge_terms <- function(edges) age_terms(head(edges, -1), edges[-1])

rate_edges <- function(settings) seq(settings$rates$ages[1], settings$rates$ages[2] + 1, settings$rates$width)

five_year_edges <- function(settings) {
  c(seq(settings$rates$ages[1], settings$rates$ages[2], 5), settings$rates$ages[2] + 1)
}

is_last_year <- function(settings) settings$rates$exposure == "last-year"

window_before <- function(data, settings, months, skip = 0) {
  observation_window(data$women$interview, months, settings$rates[["end"]], data$calendar_offset, skip)
}

window_of_rates <- function(data, settings) {
  window_before(data, settings, if (is_last_year(settings)) 12 else settings$rates$months)
}

# Whether the birth histories reach back to the start of every woman's window.
window_is_recorded <- function(data, window) {
  is.null(data[["history_months"]]) || max(data$women$interview - window$start) <= data$history_months
}

# The age groups that the survey's women can have reached in a window, and those that its age limits cut.
age_coverage <- function(women, window, edges) {
  # A few women have a birthday between listing and interview. They do not move the age limit.
  rank <- ceiling(0.998 * (nrow(women) - 1)) + 1
  limit <- 12 * (sort(women$age, partial = rank)[rank] + 1)
  nearest <- min(women$interview - window$stop)
  low <- 12 * head(edges, -1)
  reached <- low < limit - nearest
  below <- reached & low < 12 * min(women$age) - nearest
  above <- reached & 12 * edges[-1] > limit - max(women$interview - window$start)
  list(reached = reached, below = below, truncated = below | above)
}

births_within <- function(births, window) {
  which(births$date >= window$start[births$mother] & births$date < window$stop[births$mother])
}

# Women x ages. With `by_current_age`, as Bhattacharyya counts, each woman gives one year at her age now.
years_by_age <- function(women, window, edges, by_current_age = FALSE) {
  count <- nrow(women)
  if (by_current_age) return(sparse_tally(seq_len(count), findInterval(women$age, edges), count, length(edges) - 1))
  kinds <- ranked((window$start - women$born) * 1e5 + window$stop - women$born)
  first <- match(seq_along(kinds$values), kinds$codes)
  years <- count_woman_years(women$born[first], window$start[first], window$stop[first], edges)
  years <- sparse_tally(c(row(years)), c(col(years)), nrow(years), ncol(years), years)
  Matrix::crossprod(adder(kinds$codes, length(first), 1), years)
}

# Women x ages, from the `chosen` rows of the births.
births_by_age <- function(data, chosen, edges, by_current_age = FALSE) {
  mother <- data$births$mother[chosen]
  age <- if (by_current_age) data$women$age[mother] else (data$births$date[chosen] - data$women$born[mother]) %/% 12
  sparse_tally(mother, findInterval(age, edges), nrow(data$women), length(edges) - 1)
}

# From woman-years (groups x ages). Any small part puts a total in parentheses.
# Only a small five-year band withholds it.
rate_total_flag <- function(n, edges, settings) {
  limits <- settings$limits$woman_years
  bands <- t(rowsum(t(n), (head(edges, -1) - edges[1]) %/% 5))
  # Few women have lived through the band from 45 in a window, and it adds little: a fifth of the limit will do.
  is_late <- !is_last_year(settings) & edges[1] + 5 * (col(bands) - 1) >= 45
  too_few <- rowSums(bands > 0 & round(12 * bands) * ifelse(is_late, 5, 1) < 12 * limits[1]) > 0
  flags(flag_if(too_few, "too-few-cases"), flag_if(!too_few & rowSums(n > 0 & n < limits[2]) > 0, "few-cases"))
}

incomplete_flag <- function(n) flag_if(rowSums(n == 0) > 0, "incomplete")
