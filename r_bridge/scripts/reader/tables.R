# Small tables. `reading` holds the choices that the report prints: which column plays which role, the units,
# and the names under which rows were set aside. R reads every age, wait and number for itself.

read_table <- function(source, settings, reading) {
  table <- open_table(source, settings, reading)
  switch(reading$kind, counts = , census = read_counts(table, settings), waits = read_waits(table, settings),
         rates = read_rates(table, settings), schedules = read_schedules(table, settings))
}

# list(columns, reading, set_aside), with only the rows that are data.
open_table <- function(source, settings, reading) {
  if (reading$layout %in% c("groups in columns", "ages in columns")) source <- stacked_source(source, reading)
  conditions <- condition_columns(list(settings$where, settings$fecundability$where))
  wanted <- as.character(c(
    unlist(reading$roles), if (reading$layout == "orders in columns") names(reading$across),
    unlist(reading$populations), unlist(reading$exposure_keys), unlist(lapply(reading$left_out, function(each) names(each$cells))),
    grouping_columns(source, as.character(c(settings$choices$by, settings$choices$characteristics)), settings),
    Filter(function(name) has_column(source, name), conditions)
  ))
  first <- source$names[nzchar(source$names)][1]
  columns <- source$read(c(wanted, first), settings$survey$missing)
  remark <- grepl("^(data )?(source|note|remark|remarque|nota|fuente|fonte|champ|lecture)s?\\s*:", columns[[first]]$cells,
                  ignore.case = TRUE)
  for (name in names(columns)) {
    if (find_column(source, name) %in% reading$filled_down) columns[[name]]$cells <- filled_down(columns[[name]]$cells)
    columns[[name]]$notation$decimal <- reading$decimals[[name]] %||% columns[[name]]$notation$decimal
  }
  table <- table_rows(list(columns = columns, reading = reading, set_aside = numeric()), !remark)
  for (each in reading$left_out) {
    marked <- Reduce(`&`, Map(holds_cell, table$columns[names(each$cells)], each$cells))
    table$set_aside[each$reason] <- sum(table$set_aside[each$reason], marked, na.rm = TRUE)
    table <- table_rows(table, !marked)
  }
  if (is.null(reading$roles[["age"]])) table else table_rows(table, !is.na(written_ages(role(table, "age"))$first))
}

holds_cell <- function(column, cell) {
  if (cell == "") return(!is_filled(column))
  by_distinct(column$cells, function(cells) {
    text <- plain(cells)
    !is.na(text) & (text == cell | (strict_numbers(text) == strict_numbers(cell)) %in% TRUE)
  })
}

filled_down <- function(cells) cells[pmax(cummax(seq_along(cells) * !is.na(cells)), 1)]

table_rows <- function(table, rows) {
  table$columns <- lapply(table$columns, keep_rows, which(rows))
  table
}

role <- function(table, name) if (!is.null(table$reading$roles[[name]])) table$columns[[table$reading$roles[[name]]]]

# A role's numbers in single units, or NULL. A dash stands for `dash`, and brackets mark a rate from few women.
role_numbers <- function(table, name, dash = 0, column = role(table, name)) {
  if (is.null(column)) return(NULL)
  dashes <- column$cells %in% c("-", "--", "\u2013", "\u2014")
  if (is.character(column$cells)) column$cells <- sub("^[[(](.*)[])]$", "\\1", column$cells)
  replace(as_numbers(column), dashes, dash) * (table$reading$units[[name]] %||% 1)
}

# Adds the groupings and the columns, whose records are the table's `rows`.
with_groupings <- function(data, table, settings, rows = seq_along(table$columns[[1]]$cells)) {
  made_from <- function(by) lapply(read_groupings(table$columns, as.character(by), settings), grouping_within, rows)
  c(data, list(groupings = made_from(settings$choices$by), characteristics = made_from(settings$choices$characteristics)[-1],
               columns = lapply(table$columns, keep_rows, rows), set_aside = table$set_aside))
}

# A wide table of rates, as if it had a row for each rate.
stacked_source <- function(source, reading) {
  key <- if (reading$layout == "ages in columns") "age" else "group"
  heads <- names(reading$across)
  wide <- source
  cells <- lapply(wide$read(c(heads, wide$names[nzchar(wide$names)][1]))[heads], function(column) plain(column$cells))
  source$names <- c(Filter(function(name) nzchar(name) && !tolower(name) %in% c(key, "rate"), setdiff(wide$names, heads)),
                    key, "rate")
  source$keys <- name_key(source$names)
  source$read <- function(names, missing) {
    beside <- setdiff(unique(names), names[tolower(names) %in% c(key, "rate")])
    columns <- lapply(wide$read(c(beside, heads), missing)[beside], keep_rows, rep(seq_along(cells[[1]]), length(heads)))
    for (name in setdiff(names, beside)) {
      columns[[name]] <- new_column(name, if (tolower(name) == key) rep(heads, lengths(cells)) else unlist(cells, use.names = FALSE))
    }
    columns
  }
  source
}

# data.frame(first, last, open) in completed years, NA where a cell is no age. `open` is -1 below and 1 above.
written_ages <- function(column) {
  found <- categories(column)
  text <- tolower(found$names)
  text <- gsub("(?<=[0-9])[.,](0+|50*)(?![0-9\\])[])", "", text, perl = TRUE)
  numbers <- lapply(regmatches(text, gregexpr("[0-9]+", text)), as.numeric)
  one <- vapply(numbers, `[`, 0, 1)
  two <- vapply(numbers, `[`, 0, 2)
  says <- function(words) is.na(two) & grepl(words, text, perl = TRUE)
  at_most <- says("<=|\u2264|up to|[0-9] ?-$|(and|or|et|ou) (under|less|younger|moins)")
  under <- !at_most & says("<|lt|under|below|less|moins|meno")
  at_least <- says(">=|\u2265|(?<!a)ge ?[0-9]|[0-9].*(\\+|plus|over|more|older|above|m.+s$(?<!years|yrs|ans|os))")
  over <- !at_least & says(">|over|more than|plus de|m.+s de")
  first <- one - under + over + (!is.na(two) & startsWith(text, "("))
  last <- ifelse(is.na(two), first, two - grepl("^[[(].*[)[]$", text))
  words <- gsub(AGE_WORDS, "", text, perl = TRUE)
  first[lengths(numbers) > 2 | grepl("[a-z*]{2}|^\\W*\\([^,;-]*\\)$", words, perl = TRUE) | last > 130] <- NA
  data.frame(first = first, last = last, open = (at_least | over) - (at_most | under))[found$codes, ]
}

AGE_WORDS <- paste0("years?|yrs?|older|old|age[ds]?|edad|from|under|below|less|than|moins|menor(es)?|menos|younger|",
                    "more|over|above|plus|and|ans?|a\\X{1,2}os?|m\\Xs|up|to|al|de|of|or|et|ou|&lt;|lt|ge")

# The ages that the cells stand for. With `usual_ends`, an open group is as wide as the others.
table_ages <- function(table, usual_ends = FALSE) {
  ages <- written_ages(role(table, "age"))
  closed <- ages$open == 0
  form <- table$reading$age_form
  if (form == "middles") ages$first <- ages$first - 2 * closed
  if (form %in% c("middles", "lower bounds")) ages$last <- ifelse(closed, ages$first + 4, ages$last)
  if (form == "exact bounds") ages$last <- ages$last - closed
  if (usual_ends && any(closed)) {
    beyond <- floor(median((ages$last - ages$first)[closed]))
    ages$first <- ages$first - beyond * (ages$open < 0 & ages$last <= 19)
    ages$last <- ages$last + beyond * (ages$open > 0 & ages$first >= 45)
  }
  ages
}

age_edges <- function(ages) c(sort(unique(ages$first)), max(ages$last) + 1)
