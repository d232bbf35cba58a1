# The age distribution, its indices of heaping, and reported against rebuilt ages.

age_rows <- function(data, settings) {
  age <- data$women$age
  ages <- min(age):max(age)
  covered <- covered_ages(age, data[["copies"]][data$women$cluster] %||% rep(1, length(age)))
  whipple <- if (length(covered) > 5) (min(covered) + 3):(max(covered) - 2)
  myers <- if (length(covered) >= 19) covered[seq_len(10 * ((length(covered) - 9) %/% 10) + 9)]
  each_grouping(data, function(d) {
    weighted <- sum_by_age(d, age, ages, d$weight)
    counted <- sum_by_age(d, age, ages, 1)
    women_in <- function(range) rowSums(counted[, ages %in% range, drop = FALSE])
    share_of <- function(part, range) ratios(d, cell_totals(d, age %in% part), cell_totals(d, age %in% range))
    marks <- function(range) {
      flags(base_flags(women_in(range), settings), cluster_flag(c(share_of(range, range)$clusters), settings))
    }
    list(
      rows(d, "age_share", ages, "design", weighted / rowSums(weighted), n = women_in(ages), flags = marks(ages),
           r_function = "rowsum"),
      if (length(whipple) > 0) {
        ratio_rows(d, "whipple", "", share_of(whipple[whipple %% 5 == 0], whipple), women_in(whipple), "logit",
                   settings, times = 500)
      },
      if (length(myers) > 0) {
        rows(d, "myers", "", "design", apply(sum_by_age(d, age, myers, d$weight), 1, myers_index), n = women_in(myers),
             flags = marks(myers), r_function = "rowsum")
      }
    )
  })
}

sum_by_age <- function(d, age, ages, weight) unweighted_tally(d, NULL, match(age, ages), length(ages), weight)

# From the first to the last five-year band of 15-49 that has over a twentieth of the women of the fullest.
covered_ages <- function(age, copies) {
  starts <- seq(15, 45, 5)
  women <- vapply(starts, function(start) sum(copies[age >= start & age < start + 5]), 0)
  full <- starts[women > 0.05 * max(women)]
  if (length(full) > 0) min(full):(max(full) + 4)
}

# Counts women by final digit ten times over, starting a year later each time.
myers_index <- function(women) {
  blended <- rowSums(sapply(0:9, function(shift) {
    at <- seq_len(length(women) - 9) + shift
    tapply(women[at], at %% 10, sum)
  }))
  sum(abs(100 * blended / sum(blended) - 10)) / 2
}

gap_rows <- function(data, settings) {
  women <- data$women
  if (is.null(data$births) || is.null(women[["marriage"]]) || is.null(women[["married"]]) ||
        !data$first_births_known) return(NULL)
  first <- rep(NA, nrow(women))
  first[data$births$mother[data$births$order == 1]] <- data$births$date[data$births$order == 1]
  ages <- unlist(settings$marital$ages)
  used <- which(women$married & first >= women$marriage & women$age >= ages[1] & women$age <= ages[2])
  if (length(used) == 0) return(NULL)
  gap <- women$age[used] - rebuilt_ages(rows_of(women, used), first[used], settings$marital$rebuild == "midpoint")
  gaps <- min(gap):max(gap)
  each_grouping(data, function(d) {
    counted <- unweighted_tally(d, used, gap - min(gap) + 1, length(gaps))
    n <- rowSums(counted)
    rows(d, "age_gap", gaps, "share", counted / n, n = n, flags = base_flags(n, settings), r_function = "tabulate")
  })
}

rebuilt_ages <- function(women, first_birth, midpoint) {
  years <- function(from, to) floor((to - from) / 12) + midpoint / 2
  gauna <- women[["cohabitation"]] %||% rep(NA, nrow(women))
  by_gauna <- !is.na(gauna) & gauna >= women$marriage & gauna <= first_birth
  between <- ifelse(by_gauna, years(women$marriage, gauna) + years(gauna, first_birth), years(women$marriage, first_birth))
  floor(years(women$born, women$marriage) + between + years(first_birth, women$interview))
}
