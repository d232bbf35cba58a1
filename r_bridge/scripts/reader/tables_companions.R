# The tables that go with a study: a female life table, and a matrix of age misreporting.

FEMALE_WORDS <- "(*UCP)(?<![[:alpha:]])(females?|wom[ae]n|femmes?|f\\Xminin[eo]?|femenin[oa]|mujer(es)?|fmle)(?![[:alpha:]])|^f$"
LIFE_FUNCTIONS <- c(
  lx = "(?<![A-Za-z0-9])l[_ ]?(x|\\(x\\))(?![A-Za-z])|(?i)^(\\w+ (of |de )?)?(surviv(ors|ing|ants)|(sobre|super)vivientes)$",
  Lx = paste0("(?<![A-Za-z0-9])(n|\\d)?_?L[_ ]?([xX]|\\(x(, ?n)?\\))(?![A-Za-z])|",
              "(?i)years.lived( in (the )?interval)?$|v\\Xcues$|vividos$")
)

is_female <- function(text) grepl(FEMALE_WORDS, text, ignore.case = TRUE, perl = TRUE)

# data.frame(age, lived): each row's first age, and its years lived for each girl born.
read_life_table <- function(settings) {
  source <- open_source(settings$rates$life_table, settings)
  year <- settings$rates$life_table_year
  heads <- source$names[nzchar(source$names) & !source$names %in% source$names[duplicated(source$names)]]
  table <- list(columns = source$read(heads))
  age <- life_table_age(table$columns)
  table <- table_rows(table, !is.na(written_ages(table$columns[[age]])$first))
  sex <- Find(function(column) any(is_female(column$cells)) && all(nchar(column$cells) < 15, na.rm = TRUE), table$columns)
  if (!is.null(sex)) table <- table_rows(table, is_female(sex$cells))
  period <- grep("^(year1?|time|p.+riod[eo]?|ann.+e|a.{1,2}o)( .display.)?$", heads, ignore.case = TRUE, value = TRUE)
  if (length(period) > 0) {
    periods <- plain(table$columns[[period[1]]]$cells)
    table <- table_rows(table, periods == period_holding(unique(periods), year))
  }
  ages <- written_ages(table$columns[[age]])
  first <- ifelse(ages$open < 0, 0, ages$first)
  functions <- lapply(LIFE_FUNCTIONS, function(pattern) {
    named <- grep(pattern, heads, perl = TRUE, value = TRUE)
    rows <- seq_along(first)
    if (length(named) == 0) {
      indicator <- Find(function(column) any(grepl(pattern, column$cells, perl = TRUE)), table$columns)
      rows <- grep(pattern, indicator$cells, perl = TRUE)
      numeric <- heads[na.omit(match(c("factvaluenumeric", "numericvalue", "numeric", "value", "valeur", "valor"), tolower(heads)))]
      named <- if (any(is_female(heads))) heads else numeric[1]
    }
    if (any(is_female(named))) named <- named[is_female(named)]
    rows <- rows[order(first[rows])]
    list(age = first[rows], column = keep_rows(table$columns[[period_holding(named, year)]], rows))
  })
  # A radix of 100,000 or 100.000 shows the mark of thousands.
  radix <- functions$lx$column$cells[1]
  numbers <- function(column) {
    if (grepl("^10{0,2},000$", radix)) column$notation$decimal <- "."
    if (grepl("^10{0,2}[.]000$", radix) && all(grepl("^[0-9]{1,3}([.][0-9]{3})*$", column$cells))) column$notation$decimal <- ","
    as_numbers(column)
  }
  data.frame(age = functions$Lx$age, lived = numbers(functions$Lx$column) / numbers(functions$lx$column)[1])
}

# The column whose cells are ages that start from birth. One that is called so comes first.
life_table_age <- function(columns) {
  called <- grepl("^x$|(^|[^a-z])(age|edad|\u00e2ge)", names(columns), ignore.case = TRUE)
  from_birth <- function(at) {
    ages <- written_ages(columns[[at]])
    any(ages$first == 0 | ages$open < 0, na.rm = TRUE) && (called[at] || any(ages$last > ages$first, na.rm = TRUE))
  }
  names(columns)[Find(from_birth, order(!called))]
}

# Of some years or periods, the latest that holds the year.
period_holding <- function(names, year) {
  if (length(names) == 1) return(names)
  spans <- lapply(regmatches(names, gregexpr("[0-9]{4}", names)), as.numeric)
  starts <- vapply(spans, function(span) if (year >= min(span) && year <= max(span)) min(span) else NA, 0)
  names[which.max(starts)]
}

# The square of numbers at the foot and the right of the file. Titles, heads and row labels stand above and left.
read_matrix <- function(path, size) {
  numbers <- lapply(matrix_cells(path), function(cells) {
    values <- strict_numbers(chartr(",", ".", trimmed(cells)))
    tail(values[!is.na(values)], size)
  })
  do.call(rbind, tail(numbers[lengths(numbers) == size], size))
}

matrix_cells <- function(path) {
  by_row <- function(columns) asplit(do.call(cbind, unname(columns)), 1)
  if (ending(path) %in% c("xlsx", "xlsm", "xls")) {
    need_package("readxl")
    return(by_row(as.list(readxl::read_excel(path, col_names = FALSE, col_types = "text", .name_repair = "minimal"))))
  }
  if (!ending(path) %in% TEXT_FILES) {
    source <- open_source(path, list())
    # A sheet with no heads has its first row of numbers in their place.
    return(c(list(source$names), by_row(lapply(source$read(source$names), function(column) plain(column$cells)))))
  }
  # Only digits matter, so other characters and the zero bytes of UTF-16 can go.
  bytes <- readBin(path, "raw", file.size(path))
  lines <- strsplit(rawToChar(bytes[bytes > as.raw(0) & bytes < as.raw(128)]), "\r\n?|\n")[[1]]
  last <- trimmed(tail(lines[grepl("\\S", lines)], 1))
  separator <- Find(function(mark) grepl(mark, last, fixed = TRUE), c(";", "\t", ",")) %||% ""
  lapply(lines, function(line) scan(text = line, what = "", sep = separator, quote = '"', quiet = TRUE))
}
