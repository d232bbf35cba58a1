# Dates as century-month codes.

LATEST_CODE <- 2700
TIME_OF_DAY <- "(?:[t ]\\s*\\d{1,2}:\\d\\d.*)?$"
YEAR_LAST <- paste0("^(?:(\\d{1,2})[-/.]\\s?)?(\\d{1,2})[-/.]\\s?(\\d{4})", TIME_OF_DAY)

century_month <- function(year, month) 12 * (year - 1900) + month

# The names of a date's columns: one, or a year and a month.
date_columns <- function(date) if (is.list(date)) c(date$year, date$month) else date[nzchar(date)]

# NA where the date is blank or declared missing.
read_dates <- function(parts) {
  if (length(parts) == 1) return(column_dates(parts[[1]]))
  year <- replace(as_numbers(parts[[1]]), matches(parts[[1]], parts[[1]]$missing), NA)
  found <- categories(parts[[2]])
  month <- found$values
  if (is.character(month)) month <- ifelse(is.na(month_number(month)), strict_numbers(month), month_number(month))
  century_month(year, replace(month, !month %in% 1:12, NA)[found$codes])
}

column_dates <- function(column) {
  by_distinct(column$cells, function(cells) {
    if (inherits(cells, "Date")) return(with(unclass(as.POSIXlt(cells)), 12 * year + mon + 1))
    codes <- cells
    if (is.character(cells)) {
      cells <- stated(cells, column)
      # A spreadsheet may show the code 1494 as 1,494 or as 1494,00.
      codes <- strict_numbers(sub("^(\\d)[,.'\\h](\\d{3})$|^(\\d+),0+$", "\\1\\2\\3", cells, perl = TRUE))
    }
    declared <- codes %in% unlist(Filter(is.numeric, column$missing))
    written <- which(!is.na(cells) & !declared & !(codes <= LATEST_CODE & codes %% 1 == 0) %in% TRUE)
    text <- plain(cells[written])
    codes[written] <- written_dates(text, column$notation$date_order %||% order_shown(text) %||% "dmy")
    # A few odd cells may be those of women who are left out. Many mean that R has misread the column.
    if (sum(is.na(codes[written])) > max(length(cells) / 2, 3)) stop("R cannot read the dates in ", column$name)
    replace(as.numeric(codes), declared, NA)
  })
}

# The groups that a pattern captures (texts x groups), with NA for a text that does not match.
captured <- function(pattern, text) {
  found <- regexpr(pattern, text, perl = TRUE)
  start <- attr(found, "capture.start")
  groups <- matrix(substring(text, start, start + attr(found, "capture.length") - 1), length(text), ncol(start))
  groups[is.na(found) | found < 0, ] <- NA
  groups
}

month_number <- function(name) {
  ifelse(nchar(name) >= 3, pmatch(tolower(name), tolower(month.name), duplicates.ok = TRUE), NA)
}

written_dates <- function(text, order) {
  text <- tolower(text)
  year_first <- captured(paste0("^(\\d{4})(?:[-/.]\\s?|m)(\\d{1,2})(?:[-/.]\\s?\\d{1,2})?", TIME_OF_DAY), text)
  packed <- captured("^((?:19|20)\\d\\d)(\\d\\d)(?:\\d\\d)?$", text)
  year_last <- captured(YEAR_LAST, text)
  named <- captured(paste0("^(?:\\d{1,2}[-/. ]*)?([a-z]{3,9})[-/., ]*(?:\\d{1,2}[-/., ]+)?(\\d{4})", TIME_OF_DAY), text)
  code <- function(year, month) century_month(as.numeric(year), as.numeric(month))
  readings <- list(
    code(year_first[, 1], year_first[, 2]), code(packed[, 1], packed[, 2]),
    code(year_last[, 3], ifelse(order == "mdy" & year_last[, 1] != "", year_last[, 1], year_last[, 2])),
    code(named[, 2], month_number(named[, 1]))
  )
  Reduce(function(first, next_one) ifelse(is.na(first), next_one, first), readings)
}

# "dmy" or "mdy", if some of these dates can be read in that order alone and none in the other alone.
order_shown <- function(text) {
  parts <- captured(YEAR_LAST, tolower(text))
  first <- as.numeric(parts[, 1])
  second <- as.numeric(parts[, 2])
  shown <- c(dmy = any(first > 12 & second <= 12, na.rm = TRUE), mdy = any(second > 12 & first <= 12, na.rm = TRUE))
  if (sum(shown) == 1) names(which(shown))
}

# One date such as 25/03/1990 settles the order of day and month for its whole file.
share_date_order <- function(columns, dates) {
  order <- order_shown(as.character(unlist(lapply(Filter(is.character, cells_of(columns[dates])), unique))))
  lapply(columns, function(column) {
    column$notation$date_order <- column$notation$date_order %||% order
    column
  })
}

# Dates given as inconsistent or not known, or with a year and no month.
marked_unknown <- function(parts, date) {
  marked <- is.na(date)
  first <- keep_rows(parts[[1]], marked)
  has_year <- length(parts) == 2 & is_filled(first) & !matches(first, first$missing)
  replace(marked, marked, has_year | matches(first, list(9997, 9998, "inconsistent", "don't know")))
}

# From the flag by which DHS and MICS tell an imputed date: 1 where month and year were reported, and 0 if not.
read_complete <- function(column) {
  found <- if (!is.null(column)) categories(column)
  if (length(found$values) == 0) return(NULL)
  text <- comparable(found$values)
  reported <- "^([01]|(\\W*\\d\\W+)?(month and year|month, year,? and day|day, month,? and year)(?!.*imput).*)$"
  ifelse(text %in% c("9", "99", "missing"), NA, as.integer(grepl(reported, text, perl = TRUE)))[found$codes]
}
