# Groupings: list(by, names, codes), with each record's place among the names.

NOT_STATED <- "(no value)"
NOT_LISTED <- "(in no listed group)"

# The columns or [groups] that a name such as v024*v025 crosses. A column whose own name has a * is taken as it is.
crossed_parts <- function(name, columns, settings) {
  if (name %in% names(settings$groups) || name_key(name) %in% name_key(columns)) return(name)
  trimmed(strsplit(name, "*", fixed = TRUE)[[1]])
}

# The file's columns that these groupings are made from.
grouping_columns <- function(source, by, settings) {
  parts <- unlist(lapply(by, crossed_parts, source$names, settings))
  vapply(parts, function(name) settings$groups[[name]]$column %||% name, "", USE.NAMES = FALSE)
}

# The whole sample, then each grouping.
read_groupings <- function(columns, by, settings) {
  whole <- list(by = "", names = "Total", codes = rep(1L, length(columns[[1]]$cells)))
  single <- function(name) {
    merged <- settings$groups[[name]]
    if (is.null(merged)) column_grouping(name, columns[[name]]) else merged_grouping(name, columns[[merged$column]], merged)
  }
  c(list(whole), lapply(unique(by), function(name) Reduce(crossed, lapply(crossed_parts(name, names(columns), settings), single))))
}

# Of these records alone, less the groups that have none of them.
grouping_within <- function(grouping, rows) {
  used <- ranked(grouping$codes[rows])
  modifyList(grouping, list(names = grouping$names[used$values], codes = used$codes))
}

column_grouping <- function(by, column) {
  found <- kinds(column)
  codes <- plain(found$values)
  labels <- squeezed(gsub("[\\x{01}-\\x{1f}\\x{7f}-\\x{9f}]", " ", composed(found$names), perl = TRUE))
  labels <- ifelse(labels == "", codes, labels)
  # Two codes with one label stay two groups.
  shared <- labels %in% c(labels[duplicated(labels)], NOT_STATED)
  new_grouping(by, ifelse(shared, sprintf("%s (%s)", labels, codes), labels), found$codes)
}

merged_grouping <- function(by, column, merged) {
  found <- categories(column)
  target <- rep(length(merged$values) + 1, length(found$values))
  for (at in seq_along(merged$values)) target[is_listed(found, merged$values[[at]])] <- at
  new_grouping(by, c(names(merged$values), NOT_LISTED), target[found$codes])
}

# Records with no code form a group of their own. Names with no records are dropped.
new_grouping <- function(by, names, codes) {
  names <- c(names, NOT_STATED)
  codes[is.na(codes)] <- length(names)
  used <- tabulate(codes, length(names)) > 0
  list(by = by, parts = by, names = names[used], codes = cumsum(used)[codes])
}

# Every combination that holds a record.
crossed <- function(first, second) {
  width <- length(second$names)
  pairs <- ranked((first$codes - 1L) * width + second$codes)
  list(by = paste0(first$by, "*", second$by), parts = c(first$parts, second$parts), codes = pairs$codes,
       names = paste(first$names[(pairs$values - 1) %/% width + 1], "/", second$names[(pairs$values - 1) %% width + 1]))
}

# The groupings, the characteristics, and each characteristic within each `by` column.
all_groupings <- function(groupings, characteristics) {
  within <- lapply(groupings[-1], function(outer) {
    others <- Filter(function(inner) !any(inner$parts %in% outer$parts), characteristics)
    lapply(others, crossed, first = outer)
  })
  all <- c(groupings, characteristics, do.call(c, within))
  all[!duplicated(vapply(all, `[[`, "", "by"))]
}
