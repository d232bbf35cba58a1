# One column as the file holds it, and its meaning as numbers or categories.
# A column is list(name, cells, labels, missing, notation). Cells are numbers, dates, or trimmed text.

BLANKS <- c("", ".", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "#N/A", "#NULL!",
            paste0(".", c(letters, LETTERS, "_")))

new_column <- function(name, raw, missing = list(), notation = list()) {
  labels <- attr(raw, "labels", exact = TRUE)
  if (is.logical(raw)) labels <- c(False = 0, True = 1)
  cells <- if (is.factor(raw)) {
    as.character(raw)
  } else if (inherits(raw, "POSIXt")) {
    as.Date(format(raw, "%Y-%m-%d"))
  } else if (inherits(raw, "Date")) {
    .Date(as.numeric(raw))
  } else if (inherits(raw, "integer64")) {
    bit64::as.character.integer64(raw)
  } else {
    without_declared(raw)
  }
  if (is.character(cells)) {
    cells <- by_distinct(cells, function(text) {
      text <- trimmed(as_utf8(text))
      replace(text, text %in% BLANKS, NA)
    })
  }
  if (!is.null(labels)) labels <- setNames(trimmed(as_utf8(names(labels))), label_keys(labels))
  list(name = name, cells = cells, labels = labels, missing = as.list(missing), notation = notation)
}

label_keys <- function(labels) {
  codes <- as.vector(unclass(labels))
  if (!is.character(codes)) return(plain(codes))
  numbers <- strict_numbers(trimmed(codes))
  ifelse(is.na(numbers), trimmed(codes), plain(numbers))
}

# Bare values, less those that an SPSS file declares missing.
without_declared <- function(raw) {
  codes <- attr(raw, "na_values", exact = TRUE)
  span <- attr(raw, "na_range", exact = TRUE)
  attributes(raw) <- NULL
  if (is.logical(raw)) raw <- as.integer(raw)
  if (!is.null(codes)) raw[raw %in% codes] <- NA
  if (!is.null(span)) raw[which(raw >= span[1] & raw <= span[2])] <- NA
  raw
}

as_utf8 <- function(text) {
  foreign <- which(!validUTF8(text) & Encoding(text) != "latin1")
  text[foreign] <- iconv(text[foreign], "CP1252", "UTF-8", sub = "?")
  enc2utf8(text)
}

trimmed <- function(text) gsub("^[\\h\\v]+|[\\h\\v]+$", "", text, perl = TRUE)

squeezed <- function(text) gsub("[\\h\\v]+", " ", trimmed(text), perl = TRUE)

# Calls `fun` on the distinct values only.
by_distinct <- function(values, fun) {
  distinct <- unique(values)
  fun(distinct)[match(values, distinct)]
}

keep_rows <- function(column, at) {
  column$cells <- column$cells[at]
  column
}

is_filled <- function(column) !is.na(column$cells)

# The shortest text that gives a number back.
plain <- function(values) {
  if (!is.numeric(values)) return(as.character(values))
  text <- sprintf("%.0f", values + 0)
  for (digits in 15:17) {
    inexact <- which(suppressWarnings(as.numeric(text)) != values)
    text[inexact] <- sprintf("%.*g", digits, values[inexact])
  }
  replace(text, is.na(values), NA)
}

composed <- function(text, map_case = FALSE) {
  foreign <- grep("[^ -~]", text, useBytes = TRUE)
  if (length(foreign) > 0 && requireNamespace("utf8", quietly = TRUE)) {
    text[foreign] <- utf8::utf8_normalize(text[foreign], map_case = map_case)
  }
  if (map_case) tolower(text) else text
}

# The same for spellings that differ only in case, spacing, or the way that an accent is stored.
comparable <- function(values) {
  text <- if (is.list(values)) vapply(values, plain, "") else plain(values)
  sub("^([0-9]+)[.,]0+$", "\\1", squeezed(composed(text, map_case = TRUE)))
}

# as.numeric() would also take hexadecimal, and exponents such as 1d2.
strict_numbers <- function(text) {
  suppressWarnings(as.numeric(replace(text, !grepl("^[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?$", text), NA)))
}

# Text, less the words that are declared missing.
stated <- function(text, column) {
  words <- tolower(trimmed(as.character(Filter(is.character, column$missing))))
  replace(text, tolower(text) %in% words, NA)
}

as_numbers <- function(column) {
  if (!is.character(column$cells)) return(as.numeric(column$cells))
  by_distinct(column$cells, function(text) {
    text <- stated(text, column)
    written_numbers(text, decimal_mark(text[!is.na(text)], column$notation))
  })
}

# A mark is the decimal one if some number cannot have it between thousands.
decimal_mark <- function(text, notation) {
  if (!is.null(notation$decimal)) return(notation$decimal)
  marked <- function(mark) grep(sprintf("^[-+0-9 .,]*[%s][0-9]", mark), text, value = TRUE)
  if (length(marked(",")) == 0 && !isTRUE(notation$points_may_group)) return(".")
  for (marks in list(c(".", ","), c(",", "."))) {
    cells <- marked(marks[1])
    if (!all(grepl(grouped_pattern(marks[1], marks[2]), cells, perl = TRUE))) return(marks[1])
    if (any(grepl(sprintf("[%s][0-9]+[.,]", marks[1]), cells))) return(marks[2])
  }
  notation$decimal_if_unclear %||% "."
}

# Thousands, or India's groups of two before the last three digits.
grouped_pattern <- function(marks, decimal) {
  sprintf("^[-+]?(?:[1-9]\\d{0,2}(?:[%1$s]\\d{3})+|[1-9]\\d?(?:[%1$s]\\d\\d)+[%1$s]\\d{3})(?:[%2$s]\\d+)?$",
          marks, decimal)
}

written_numbers <- function(text, decimal) {
  marks <- paste0(if (decimal == ",") "." else ",", "\\h'\u2019")
  text <- sub("\u2212", "-", text, fixed = TRUE)
  grouped <- grep(grouped_pattern(marks, decimal), text, perl = TRUE)
  text[grouped] <- gsub(sprintf("[%s]", marks), "", text[grouped], perl = TRUE)
  strict_numbers(if (decimal == ",") chartr(",.", ".,", text) else text)
}

# list(codes, values, names): the distinct values in order, each named by its label if it has one.
categories <- function(column) {
  distinct <- unique(column$cells)
  distinct <- distinct[!is.na(distinct)]
  meant <- if (inherits(distinct, "Date")) format(distinct) else distinct
  if (is.character(meant)) {
    # Text stands for numbers, unless that would run codes together, as with 1.1 and 1.10.
    numbers <- strict_numbers(meant)
    if (isTRUE(all(abs(numbers) < 2^53)) && (all(numbers %% 1 == 0) || !anyDuplicated(numbers))) meant <- numbers
  }
  values <- sort(unique(meant), method = "radix")
  names <- plain(values)
  labels <- unname(c(character(), column$labels)[names])
  list(codes = match(meant, values)[match(column$cells, distinct)], values = values,
       names = ifelse(is.na(labels) | labels == "", names, labels))
}

# Categories, in which names that differ only in case or spacing take their commonest spelling.
kinds <- function(column) {
  found <- categories(column)
  if (!is.character(found$values)) return(found)
  spelling <- comparable(found$values)
  kind <- match(spelling, unique(spelling))
  commonest_first <- order(kind, -tabulate(found$codes, length(kind)))
  kept <- commonest_first[!duplicated(kind[commonest_first])]
  list(codes = kind[found$codes], values = found$values[kept], names = found$names[kept])
}

# Which of the categories are named in `wanted`, by code or by label.
is_listed <- function(found, wanted) {
  keys <- comparable(as.list(wanted))
  comparable(found$values) %in% keys | comparable(found$names) %in% keys
}

matches <- function(column, wanted) {
  found <- categories(column)
  found$codes %in% which(is_listed(found, wanted))
}

# Text that is the same for 7, 7.0 and "007", so that files of different formats can be linked.
identifiers <- function(column) {
  by_distinct(column$cells, function(cells) sub("^0*([0-9]+)([.]0+)?$", "\\1", plain(cells)))
}

# One code for each combination of values in some vectors, numbered in order of appearance. NA is a value.
combinations <- function(vectors) {
  Reduce(function(codes, values) {
    own <- match(values, unique(values))
    keys <- (codes - 1) * as.numeric(max(own, 0)) + own
    match(keys, unique(keys))
  }, vectors, 1)
}

cells_of <- function(columns) lapply(columns, `[[`, "cells")
