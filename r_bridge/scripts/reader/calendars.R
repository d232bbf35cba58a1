# The calendar in which a survey counts its months.

# Months to add to a code to make it Gregorian.
CALENDAR_OFFSETS <- c(gregorian = 0, ethiopian = 92, nepali = -681, afghan = 255)
CALENDAR_OF_COUNTRY <- c(ET = "ethiopian", NP = "nepali", AF = "afghan")
IPUMS_DATE <- "^((?:intdate|dob|mar1st|kiddob)cmc)(?:_(et|np|af))?(_\\d+)?$"

# Nepal's 1996 survey counts from the year 2000 of its calendar.
calendar_offset <- function(calendar, date) CALENDAR_OFFSETS[[calendar]] + 1200 * (calendar == "nepali" & date < 1200)

# Pooled surveys whose calendars differ become Gregorian. `survey` is each woman's, and `code` is DHS's v000.
on_one_calendar <- function(data, given, interview_column, code, survey) {
  # DHS starts v000 with the country's code, and IPUMS-DHS ends a date's name with it.
  named <- captured("INTDATECMC_(.*)", toupper(interview_column))[1, 1]
  found <- if (!is.null(code)) categories(code)
  offsets <- vapply(split(seq_along(survey), as_factor(survey, max(survey))), function(rows) {
    countries <- if (is.na(named)) unique(toupper(substr(found$names[na.omit(unique(found$codes[rows]))], 1, 2))) else named
    latest <- max(data$women$interview[rows])
    calendar <- if (length(countries) == 1) CALENDAR_OF_COUNTRY[countries] else NA_character_
    converted <- switch(calendar, ethiopian = FALSE, afghan = latest > 1320,
                        nepali = latest > 1100 && latest < century_month(2050, 1), TRUE)
    calendar_offset(given %||% if (converted) "gregorian" else calendar, latest)
  }, 0, USE.NAMES = FALSE)
  data$calendar_offset <- offsets[1]
  if (all(offsets == offsets[1])) return(data)
  months <- as.integer(offsets[survey])
  for (name in intersect(c("interview", "born", "marriage", "cohabitation", "first_conception"), names(data$women))) {
    data$women[[name]] <- data$women[[name]] + months
  }
  if (!is.null(data$births)) data$births$date <- data$births$date + months[data$births$mother]
  replace(data, "calendar_offset", 0)
}

# The countries in whose calendars an IPUMS-DHS extract has dates, with "" for Gregorian; the fullest first.
ipums_calendars <- function(sources) {
  parts <- unique(na.omit(captured(IPUMS_DATE, unlist(lapply(sources, `[[`, "keys")))[, 1:2, drop = FALSE]))
  countries <- unique(parts[, 2])
  fullness <- vapply(countries, function(country) sum(parts[, 2] == country & parts[, 1] != "mar1stcmc"), 0)
  countries[order(-fullness, countries, method = "radix")]
}

# The extract with every date Gregorian, and taken from the first of the calendars that has it.
in_gregorian <- function(source, countries) {
  parts <- captured(IPUMS_DATE, source$keys)
  date_of <- function(names) {
    own <- captured(IPUMS_DATE, name_key(names))
    ifelse(is.na(own[, 1]), NA, paste0(own[, 1], own[, 3]))
  }
  dates <- date_of(source$names)
  spellings <- function(date) {
    at <- which(dates == date)
    at[order(match(parts[at, 2], countries))]
  }
  merged <- source
  merged$names <- c(source$names, toupper(setdiff(na.omit(dates), source$keys)))
  merged$keys <- name_key(merged$names)
  merged$read <- function(names, missing = list()) {
    wanted <- date_of(names)
    columns <- source$read(c(names[is.na(wanted)], source$names[dates %in% na.omit(wanted)]), missing)
    lapply(setNames(nm = unique(names)), function(name) {
      if (is.na(date_of(name))) return(columns[[name]])
      at <- spellings(date_of(name))
      own <- columns[source$names[at]]
      known <- Map(function(column, country) {
        codes <- column_dates(replace(column, "missing", list(UNKNOWN_DATES)))
        codes + calendar_offset(if (country == "") "gregorian" else CALENDAR_OF_COUNTRY[[toupper(country)]], codes)
      }, own, parts[at, 2])
      # Where none is known, the lowest code for that: "don't know" prevails over "not in universe".
      unknown <- do.call(pmin, c(unname(lapply(cells_of(own), as.numeric)), na.rm = TRUE))
      new_column(name, Reduce(function(a, b) ifelse(is.na(a), b, a), c(known, list(unknown))), missing)
    })
  }
  merged
}
