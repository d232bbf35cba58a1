# Births by calendar year, their displacement and sex, and the completeness of dates.

birth_rows <- function(data, settings) {
  births <- data$births
  if (is.null(births)) return(complete_rows(data, settings))
  years <- whole_years(data)
  year <- match(calendar_year(births$date, data), years)
  recent <- which(!is.na(year))
  births <- c(lapply(births[c("mother", "female", "sex_known")], `[`, recent), list(year = year[recent]))
  list(
    if (length(years) > 0) each_grouping(data, function(d) {
      list(year_rows(d, births, years, settings), if (any(data$births$sex_known)) sex_rows(d, births, years, settings))
    }),
    displaced_rows(data, births, years, settings),
    complete_rows(data, settings)
  )
}

calendar_year <- function(date, data) 1900 + (date + data$calendar_offset - 1) %/% 12

# The last twelve years, or fewer, of which every woman can have reported every birth.
whole_years <- function(data) {
  interviews <- range(data$women$interview)
  years <- calendar_year(interviews[1], data) - 12:1
  if (is.null(data$history_months)) return(years)
  years[years > calendar_year(interviews[2] - data$history_months - 1, data)]
}

year_rows <- function(d, births, years, settings) {
  weighted <- cell_tally(d, births$mother, births$year, length(years))
  counted <- unweighted_tally(d, births$mother, births$year, length(years))
  shown <- tail(seq_along(years), 10)
  inner <- shown[shown > 1 & shown < length(years)]
  beside <- function(values) values[, inner - 1, drop = FALSE] + values[, inner + 1, drop = FALSE]
  list(
    rows(d, "births_in_year", years[shown], "design", group_sums(d, weighted)[, shown], n = counted[, shown],
         r_function = "rowsum"),
    if (length(inner) > 0) {
      ratio_rows(d, "year_ratio", years[inner], ratios(d, weighted[, inner, drop = FALSE], beside(weighted)),
                 beside(counted), "log", settings, times = 200)
    }
  )
}

sex_rows <- function(d, births, years, settings) {
  shown <- tail(seq_along(years), 10)
  by_year <- function(tally, chosen) {
    at <- which(chosen & births$sex_known)
    sums <- tally(d, births$mother[at], births$year[at], length(years))[, shown, drop = FALSE]
    cbind(sums, rowSums(sums))
  }
  found <- ratios(d, by_year(cell_tally, !births$female), by_year(cell_tally, births$female))
  ratio_rows(d, "sex_ratio", c(years[shown], ""), found, by_year(unweighted_tally, TRUE), "log", settings, times = 100)
}

# At the start of each of the last six years, and of the current rates' window, if two years lie on each side.
displaced_rows <- function(data, births, years, settings) {
  d <- domains_of(data, data$groupings[[1]])
  across <- function(term, mother, band) {
    b <- cell_tally(d, mother, band, 4)
    found <- ratios(d, b[, 2] - b[, 3] - (b[, 1] - b[, 4]) / 3, b[, 2] + b[, 3])
    ratio_rows(d, "displaced", term, found, sum(band %in% 2:3), "plain", settings)
  }
  tested <- Filter(function(year) all((year + -2:1) %in% years), tail(years, 6))
  months <- if (settings$rates$exposure == "last-year") 12 else settings$rates$months
  interview <- data$women$interview
  start <- observation_window(interview, months, settings$rates[["end"]], data$calendar_offset)$start
  has_window <- all(start + 24 <= interview & start - 24 >= interview - (data$history_months %||% Inf))
  list(lapply(tested, function(year) across(year, births$mother, years[births$year] - year + 3)),
       if (has_window) across("window", data$births$mother, (data$births$date - start[data$births$mother]) %/% 12 + 3))
}

complete_rows <- function(data, settings) {
  flagged <- Filter(function(complete) !all(is.na(complete)),
                    c(data[["complete_dates"]], list(births = data$births[["complete"]])))
  each_grouping(data, function(d) lapply(names(flagged), function(term) {
    known <- which(!is.na(flagged[[term]]))
    woman <- if (term == "births") data$births$mother[known] else known
    found <- ratios(d, cell_totals(d, flagged[[term]][known], woman), cell_tally(d, woman, 1, 1))
    ratio_rows(d, "complete_dates", term, found, unweighted_tally(d, woman, 1, 1), "logit", settings)
  }))
}
