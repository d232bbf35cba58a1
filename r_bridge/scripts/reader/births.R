# Birth histories, from columns beside each mother or from a file of their own.
# A birth's `origin` is its place among the slots, or its row in the births' file.

# For each birth in the women's file, the names of its columns: list(date, sex, key), where key is its number.
birth_slots <- function(source, births) {
  patterns <- date_columns(births$date)
  if (length(patterns) == 0) return(NULL)
  dates <- lapply(patterns, numbered_columns, source = source)
  numbers <- names(dates[[1]])
  sexes <- if (!is.null(births$female)) numbered_columns(source, births$female$column)
  if (length(sexes) > 0 && !any(names(sexes) %in% numbers)) names(sexes) <- numbers
  lapply(numbers, function(number) {
    list(date = vapply(dates, `[[`, "", number), sex = if (number %in% names(sexes)) sexes[[number]],
         key = substring(number, 2))
  })
}

births_beside <- function(columns, slots, female) {
  slots <- lapply(slots, function(slot) {
    used <- which(Reduce(`|`, lapply(columns[c(slot$date[1], slot$sex)], is_filled)))
    parts <- lapply(columns[slot$date], keep_rows, used)
    date <- read_dates(parts)
    sex <- if (is.null(slot$sex)) new_column("", rep(NA_real_, length(used))) else keep_rows(columns[[slot$sex]], used)
    list(mother = used, date = date, unknown = marked_unknown(parts, date), sex = sex)
  })
  joined <- function(name) unlist(lapply(slots, `[[`, name))
  date <- joined("date")
  births <- list2DF(c(list(mother = joined("mother"), origin = rep(seq_along(slots), lengths(lapply(slots, `[[`, "mother"))),
                           date = date, repeated = logical(length(date))),
                      read_sexes(lapply(slots, `[[`, "sex"), female, !is.na(date))))
  # A slot with no date is unused, unless something else in it tells of a child.
  rows_of(births, which(!is.na(date) | births$sex_known | joined("unknown")))
}

# `ids` are those of all the rows of the women's file, and `kept` are the rows that count.
births_apart <- function(source, layout, ids, kept) {
  settings <- with_default_births(layout$survey$births, source, layout$programme$births_apart)
  mother_columns <- if (length(settings$mother) > 0) settings$mother else layout$survey$id
  dates <- date_columns(settings$date)
  line <- only_column(source, layout$programme$birth_line)
  columns <- source$read(c(mother_columns, dates, settings$female$column, line), layout$missing)
  row <- find_rows(columns[mother_columns], ids)
  mother <- match(row, kept)
  # The births of a woman who was left out go with her.
  wanted <- which(is.na(row) | !is.na(mother))
  columns <- share_date_order(lapply(columns, keep_rows, wanted), dates)
  date <- read_dates(columns[dates])
  repeated <- logical(length(date))
  if (!is.null(line)) repeated <- duplicated(combinations(cells_of(columns))) & is_filled(columns[[line]])
  list2DF(c(list(mother = mother[wanted], origin = wanted, date = date, repeated = repeated),
            read_sexes(columns[settings$female$column], settings$female, !is.na(date))))
}

# The first row of `among` that has each id, or NA.
find_rows <- function(wanted, among) {
  parts <- Map(function(a, b) c(identifiers(a), identifiers(b)), among, wanted)
  codes <- replace(combinations(parts), Reduce(`|`, lapply(parts, is.na)), NA)
  known <- seq_along(among[[1]]$cells)
  match(codes[-known], codes[known], incomparables = NA)
}

possible_births <- function(births, women) {
  screened <- screen(list(
    no_mother = is.na(births$mother), repeated_birth = births$repeated, undated_birth = is.na(births$date),
    birth_before_mother = births$date <= women$born[births$mother],
    birth_after_interview = births$date > women$interview[births$mother]
  ), rep(TRUE, nrow(births)))
  kept <- screened$kept
  births <- rows_of(births[names(births) != "repeated"], kept[order(births$mother[kept], births$date[kept])])
  births$date <- as.integer(births$date)
  births$order <- sequence(tabulate(births$mother, nrow(women)))
  list(kept = births, set_aside = screened$set_aside)
}
