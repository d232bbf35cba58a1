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

# For each slot, the column that a stem such as b5, or a pattern, stands for there. NA where it has none.
slot_columns <- function(source, slots, stem) {
  keys <- vapply(slots, `[[`, "", "key")
  if (grepl("[?*]", stem)) return(unname(numbered_columns(source, stem)[sprintf("#%s", keys)]))
  own <- function(mark) source$names[match(name_key(paste0(stem, mark, keys)), source$keys)]
  ifelse(keys == "", NA, ifelse(is.na(own("_")), own(""), own("_")))
}

# One column of births from the slots' columns `names`: the cell of each `mother` in the slot of `origin`.
stacked <- function(columns, names, mother, origin) {
  present <- columns[unique(names[!is.na(names)])]
  in_words <- any(vapply(cells_of(present), function(cells) is.character(cells) && !all(is.na(cells)), TRUE))
  cells <- rep(if (in_words) NA_character_ else NA_integer_, length(mother))
  of_slot <- split(seq_along(mother), as_factor(origin, length(names)))
  for (slot in which(!is.na(names))) {
    own <- columns[[names[slot]]]$cells[mother[of_slot[[slot]]]]
    cells[of_slot[[slot]]] <- if (in_words) plain(own) else if (is.character(own)) NA else own
  }
  # Often only the first of a set of columns carries the labels.
  labels <- unlist(unname(rev(lapply(present, `[[`, "labels"))))
  replace(present[[1]], c("cells", "labels"), list(cells, labels[!duplicated(names(labels))]))
}

# The columns of the women's file that hold these stems, which must be read for birth_column() to find them.
birth_columns <- function(source, layout, stems) {
  if (length(layout$slots) > 0) c(na.omit(unlist(lapply(stems, slot_columns, source = source, slots = layout$slots))))
}

# The column that a stem stands for, in the order of `data$births`. NULL if the file has none.
birth_column <- function(data, layout, stem) {
  if (is.null(data$births) || is.null(stem)) return(NULL)
  if (!is.null(apart <- layout$births_source)) {
    return(if (has_column(apart, stem)) keep_rows(apart$read(stem, layout$missing)[[1]], data$births$origin))
  }
  names <- slot_columns(layout$source, layout$slots, stem)
  if (!all(is.na(names))) stacked(data$columns, names, data$births$mother, data$births$origin)
}

# For each name in `survey.births.where`, its column in each slot. A name that is no stem is the mother's own column.
live_birth_columns <- function(source, slots, where) {
  lapply(setNames(nm = if (length(slots) > 0) condition_columns(where)), function(stem) {
    names <- slot_columns(source, slots, stem)
    if (all(is.na(names))) rep(stem, length(slots)) else names
  })
}

births_beside <- function(columns, layout) {
  female <- layout$survey$births$female
  mothers <- lapply(layout$slots, function(slot) which(Reduce(`|`, lapply(columns[c(slot$date[1], slot$sex)], is_filled))))
  if (is_stated(where <- layout$survey$births$where)) {
    origin <- rep(seq_along(mothers), lengths(mothers))
    of_births <- lapply(live_birth_columns(layout$source, layout$slots, where), stacked, columns = columns,
                        mother = unlist(mothers), origin = origin)
    mothers <- Map(`[`, mothers, split(meets(list(columns = of_births), where), as_factor(origin, length(mothers))))
  }
  slots <- Map(slot = layout$slots, used = mothers, function(slot, used) {
    parts <- lapply(columns[slot$date], keep_rows, used)
    date <- read_dates(parts)
    sex <- if (is.null(slot$sex)) new_column("", rep(NA_real_, length(used))) else keep_rows(columns[[slot$sex]], used)
    list(mother = used, date = date, unknown = marked_unknown(parts, date), sex = sex)
  })
  joined <- function(name) unlist(lapply(slots, `[[`, name))
  date <- joined("date")
  births <- list2DF(c(list(mother = joined("mother"), origin = rep(seq_along(slots), lengths(mothers)),
                           date = date, repeated = logical(length(date))),
                      read_sexes(lapply(slots, `[[`, "sex"), female, !is.na(date))))
  # A slot with no date is unused, unless something else in it tells of a child.
  rows_of(births, which(!is.na(date) | births$sex_known | joined("unknown")))
}

# `ids` are those of all the rows of the women's file, and `kept` are the rows that count.
births_apart <- function(layout, ids, kept) {
  source <- layout$births_source
  settings <- with_default_births(layout$survey$births, source, layout$programme$births_apart)
  mother_columns <- if (length(settings$mother) > 0) settings$mother else layout$survey$id
  if (length(settings$mother) == 0 && identical(layout$programme$name, "MICS") && !all(has_column(source, mother_columns))) {
    # The two files of one survey may name the woman's line differently.
    own <- default_columns(source, layout$programme$columns["id"])$id
    mother_columns <- c(head(mother_columns, -length(own)), own)
  }
  dates <- date_columns(settings$date)
  line <- only_column(source, layout$programme$birth_line)
  own <- c(mother_columns, dates, settings$female$column, line)
  columns <- source$read(c(own, condition_columns(settings$where)), layout$missing)
  row <- find_rows(columns[mother_columns], ids)
  mother <- match(row, kept)
  # The births of a woman who was left out go with her.
  wanted <- which((is.na(row) | !is.na(mother)) & meets(list(columns = columns), settings$where))
  columns <- share_date_order(lapply(columns, keep_rows, wanted), dates)
  date <- read_dates(columns[dates])
  repeated <- logical(length(date))
  if (!is.null(line)) repeated <- duplicated(combinations(cells_of(columns[own]))) & is_filled(columns[[line]])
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
  # Twins follow the file's own direction: DHS lists the youngest child first.
  kept <- screened$kept[order(births$mother[screened$kept])]
  if (sum(sign(diff(births$date[kept]))[diff(births$mother[kept]) == 0]) < 0) kept <- rev(kept)
  births <- rows_of(births[names(births) != "repeated"], kept[order(births$mother[kept], births$date[kept])])
  births$date <- as.integer(births$date)
  births$order <- sequence(tabulate(births$mother, nrow(women)))
  list(kept = births, set_aside = screened$set_aside)
}
