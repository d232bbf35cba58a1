# Tables of rates: by age alone, and by age and birth order.

read_rates <- function(table, settings) {
  rate_of <- function(table) {
    role_numbers(table, "rate", dash = NA) %||% (role_numbers(table, "births") / role_numbers(table, "exposure"))
  }
  table <- table_rows(table, meets(table, settings$where) & !is.na(rate_of(table)))
  ages <- table_ages(table, usual_ends = TRUE)
  records <- data.frame(age = ages$first, rate = rate_of(table), population = populations_of(table))
  data <- list(kind = "rates", edges = age_edges(ages))
  if (nzchar(table$reading$whole)) {
    is_whole <- matches(table$columns[[table$reading$populations[[1]]]], table$reading$whole)
    data$whole <- records[is_whole, ]
    records <- records[!is_whole, ]
    table <- table_rows(table, !is_whole)
  }
  with_groupings(c(data, list(records = records)), table, settings)
}

# A group's rate at each age, or NULL if it holds several schedules.
rates_of <- function(data, group) {
  own <- (if (!nzchar(group$by)) data[["whole"]]) %||% data$records[group$rows, ]
  if (length(unique(own$population)) == 1) own$rate[match(head(data$edges, -1), own$age)]
}

populations_of <- function(table) {
  codes <- lapply(table$columns[as.character(table$reading$populations)], function(column) kinds(column)$codes)
  rep_len(as.numeric(combinations(codes)), length(table$columns[[1]]$cells))
}

read_schedules <- function(table, settings) {
  reading <- table$reading
  values_of <- function(table) {
    name <- if (reading$holds == "births") "births" else "rate"
    measured <- if (length(reading$across) > 0) table$columns[names(reading$across)] else list(role(table, name))
    do.call(cbind, lapply(measured, function(column) role_numbers(table, name, column = column)))
  }
  table <- table_rows(table, meets(table, settings$where) & rowSums(!is.na(values_of(table))) > 0)
  values <- values_of(table)
  ages <- table_ages(table, usual_ends = TRUE)
  records <- data.frame(population = populations_of(table), year = role_numbers(table, "year") %||% 0)
  exposure <- if (nzchar(reading$exposures)) exposures_apart(table, settings) else role_numbers(table, "exposure")
  if (reading$holds == "births") values <- ifelse(values > 0, values / exposure, 0)
  orders <- if (length(reading$across) > 0) rep(unlist(reading$across), each = nrow(values)) else written_orders(role(table, "order"))
  cells <- data.frame(row = c(row(values)), order = as.numeric(sub("+", "", orders, fixed = TRUE)),
                      open = endsWith(orders, "+"), value = c(values))
  reached <- if (!is.null(role(table, "age_definition"))) matches(role(table, "age_definition"), "ARDY")
  schedules <- lapply(unname(split(cells, combinations(records)[cells$row])), function(own) {
    own <- own[order(ages$first[own$row], own$order), ]
    grid <- function(values) matrix(values, max(own$order))
    schedule <- list(population = records$population[own$row[1]], year = records$year[own$row[1]],
                     edges = age_edges(ages[own$row, ]), rates = grid(own$value), open_ended = any(own$open),
                     exposure = if (!is.null(exposure)) grid(exposure[own$row]),
                     age_shift = if (isTRUE(reached[own$row[1]])) -0.5 else 0)
    if (reading$holds == "cumulative") differenced(schedule) else schedule
  })
  with_groupings(list(kind = "schedules", records = records, schedules = schedules), table, settings)
}

# Cumulative rates run up to the birthday, so the rate at an age is the rise to the next.
differenced <- function(schedule) {
  last <- ncol(schedule$rates)
  schedule$rates <- schedule$rates[, -1, drop = FALSE] - schedule$rates[, -last, drop = FALSE]
  schedule$edges <- head(schedule$edges, -1)
  if (!is.null(schedule$exposure)) schedule$exposure <- schedule$exposure[, -last, drop = FALSE]
  schedule
}

ORDINALS <- c("first|premier|primer", "second|deuxi|segund", "third|troisi|tercer", "fourth|quatri|cuart",
              "fifth|cinqui|quint", "sixth|sixi|sext", "seventh", "eighth")

# "2" for 2 or "Second", and "5+" for 5+ or "5 or more".
written_orders <- function(column) {
  found <- categories(column)
  text <- tolower(found$names)
  number <- sub("^[^0-9]*([0-9]+).*", "\\1", text)
  for (at in seq_along(ORDINALS)) number[grepl(ORDINALS[at], text)] <- at
  open <- grepl("\\+|[0-9] ?p$|plus|more|over|higher|above|later|up$| m\\Xs", text, perl = TRUE)
  paste0(number, ifelse(open, "+", ""))[found$codes]
}

# Each row's exposure from a file of its own, matched on the age and on the keys that the file has.
exposures_apart <- function(table, settings) {
  source <- open_source(table$reading$exposures, settings)
  keys <- Filter(function(name) has_column(source, name), as.character(table$reading$exposure_keys))
  own <- source$read(c(keys, "age", "exposure"))
  key_of <- function(columns, age) {
    names <- lapply(columns[keys], function(column) with(categories(column), names[codes]))
    do.call(paste, c(unname(names), written_ages(age)[c("first", "last")], sep = "\r"))
  }
  as_numbers(own$exposure)[match(key_of(table$columns, role(table, "age")), key_of(own, own$age))]
}
