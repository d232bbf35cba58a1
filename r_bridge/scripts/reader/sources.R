# An opened file of any format: its column names, and a way to load some of its columns.
#
# R opens the user's file itself. It asks Python for two things only: the choices made in opening a text file or
# a workbook, and the raw columns of a source that R cannot open. What it has been told is kept in `told`.

told <- new.env()

told_key <- function(what, file) paste(what, file$role, file$sheet %||% "", file$path, sep = "|")

# A session may serve one study after another.
forget <- function() {
  rm(list = ls(told), envir = told)
  data.frame()
}

tell <- function(what, file, content) {
  told[[told_key(what, file)]] <- content
  data.frame()
}

# `what` is "choices", "names" or "columns". If R has not been told, the call ends with a request.
ask <- function(what, file, columns = "", reason = "") {
  known <- told[[told_key(what, file)]]
  if (!is.null(known) && (what != "columns" || all(columns %in% names(known)))) return(known)
  request <- data.frame(asks = what, path = file$path, sheet = file$sheet %||% "", role = file$role,
                        column = union(names(known), columns), reason = reason)
  stop(structure(list(message = paste("R was not given the", what, "of", file$path), request = request),
                 class = c("request", "condition")))
}

asking <- function(work) tryCatch(suppressWarnings(work), request = function(condition) condition$request)

# `role` is "women", "births", or "other" for a file from elsewhere, to which the survey's notation does not apply.
open_source <- function(path, settings, sheet = NULL, role = "other") {
  survey <- settings[["survey"]] %||% settings
  file <- list(path = path, sheet = sheet, role = role, encoding = if (role != "other") survey$encoding)
  opened <- tryCatch(if (is.null(told$trouble)) open_file(file) else stop(told$trouble),
                     error = function(error) handed_over(file, conditionMessage(error)))
  notation <- c(opened$notation, if (role == "other") list(decimal_if_unclear = survey$decimal) else
    list(decimal = survey$decimal, date_order = survey$date_order))
  source <- list(path = path, names = opened$names, keys = name_key(opened$names), preamble = opened$preamble,
                 r_function = opened$r_function)
  # For a reader of its own: the data file, unpacked if need be, and the choices made in opening it.
  source$unpacked <- function() unpacked(path, role)
  source$opened_as <- function() ask("choices", file)
  source$read <- function(names, missing = list()) {
    names <- unique(as.character(names))
    if (length(names) == 0) return(list())
    own <- vapply(names, function(name) find_column(source, name), "")
    raw <- tryCatch(opened$load(unique(own)),
                    error = function(error) handed_over(file, conditionMessage(error))$load(unique(own)))
    lapply(own, function(name) new_column(name, raw[[name]], missing, notation))
  }
  source
}

handed_over <- function(file, reason) {
  about <- ask("names", file, reason = reason)
  load <- function(names) {
    lapply(ask("columns", file, names, reason), function(column) {
      cells <- replace(column$cells, is.na(column$cells), NA)
      cells <- switch(column$kind, date = .Date(cells), logical = cells == 1, text = column$texts[cells], cells)
      structure(cells, labels = if (length(column$codes) > 0) setNames(column$codes, column$labels))
    })
  }
  list(names = about$names, load = load, preamble = about$preamble, r_function = "nrow",
       notation = list(points_may_group = about$points_may_group))
}

# The spelling that b3_01, B3$01, b3.01 and b3_1 share.
name_key <- function(names) {
  sub("_([0-9])$", "_0\\1", gsub("[\\h\\v$.]+", "_", composed(trimmed(names), map_case = TRUE), perl = TRUE))
}

has_column <- function(source, names) name_key(as.character(names)) %in% source$keys

find_column <- function(source, name) {
  if (name %in% source$names) return(name)
  at <- match(name_key(name), source$keys)
  if (is.na(at)) stop(sprintf("R finds no column %s in %s", name, basename(source$path)))
  source$names[at]
}

# Columns that match a pattern, in order, named by the text that stands in place of ? and *.
numbered_columns <- function(source, pattern) {
  wildcards <- function(pattern, names) {
    literal <- gsub("([^[:alnum:]?*])", "\\\\\\1", pattern)
    groups <- captured(paste0("^()", gsub("*", "(.*)", gsub("?", "(.)", literal, fixed = TRUE), fixed = TRUE), "$"), names)
    ifelse(is.na(groups[, 1]), NA, do.call(paste0, as.data.frame(groups)))
  }
  number <- wildcards(name_key(pattern), source$keys)
  number <- ifelse(is.na(number), wildcards(tolower(pattern), tolower(source$names)), number)
  at <- which(!is.na(number) & nzchar(source$names))
  at <- at[order(source$keys[at], method = "radix")]
  setNames(source$names[at], sprintf("#%s", number[at]))
}
