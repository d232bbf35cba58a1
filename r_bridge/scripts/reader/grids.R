# Text files and workbooks, which may have a title above the header and remarks below the data.
# `choices` are those made in opening the file: encoding, separator, sheet, header_row and first_row.

# The name that iconv has for one of Python's encodings.
iconv_name <- function(encoding) {
  name <- toupper(chartr("_", "-", encoding))
  name <- sub("^ISO8859", "ISO-8859", sub("-(LE|BE)$", "\\1", sub("-SIG$", "", name)))
  switch(name, "MAC-ROMAN" = "MACINTOSH", "SHIFT-JIS" = "SHIFT_JIS", "LATIN-1" = "latin1", name)
}

column_names <- function(header) squeezed(gsub("\ufeff", "", ifelse(is.na(header), "", header), fixed = TRUE))

open_text <- function(path, choices) {
  separator <- if (choices$separator == " ") "" else choices$separator
  # Calls `fun` with a connection that stands at the start of this line.
  from_line <- function(line, fun) {
    encoding <- iconv_name(choices$encoding)
    connection <- file(path, "rt", encoding = if (encoding == "UTF-8") "native.enc" else encoding)
    on.exit(close(connection))
    above <- readLines(connection, line - 1, encoding = "UTF-8")
    fun(connection, above)
  }
  cells <- function(connection, what, ...) {
    withCallingHandlers(
      scan(connection, what, sep = separator, quote = '"', na.strings = character(), quiet = TRUE,
           strip.white = TRUE, encoding = "UTF-8", ...),
      warning = function(warning) stop(conditionMessage(warning))
    )
  }
  top <- from_line(choices$header_row, function(connection, above) {
    list(names = column_names(cells(connection, "", nlines = 1)), preamble = paste(above, collapse = "\n"))
  })
  load <- function(wanted) {
    at <- match(wanted, top$names)
    what <- rep(list(NULL), length(top$names))
    what[at] <- list("")
    columns <- from_line(choices$first_row %||% choices$header_row, function(connection, above) {
      if (is.null(choices$first_row)) cells(connection, "", nlines = 1)
      cells(connection, what, fill = TRUE, flush = TRUE, multi.line = FALSE)[at]
    })
    remarks <- closing_remarks(path, choices, separator, length(top$names))
    without_empty_rows(setNames(lapply(columns, function(column) column[seq_len(length(column) - remarks)]), wanted))
  }
  c(top, list(load = load, notation = list(points_may_group = separator == ";"), r_function = "scan"))
}

# How many of the file's last lines, not counting empty ones, belong to remarks below an empty row.
closing_remarks <- function(path, choices, separator, width) {
  if (width < 2) return(0)
  connection <- file(path, "rb")
  on.exit(close(connection))
  seek(connection, max(file.size(path) %/% 4 - 2^14, 0) * 4)
  bytes <- readBin(connection, "raw", 2^17)
  ascii <- rawToChar(replace(bytes, bytes > as.raw(127), charToRaw("x"))[bytes != as.raw(0)])
  lines <- strsplit(ascii, "\r\n?|\n")[[1]]
  rows <- lapply(tail(lines, 200), function(line) {
    suppressWarnings(scan(text = line, what = "", sep = separator, quote = '"', quiet = TRUE, na.strings = character()))
  })
  first <- first_remark(lapply(rows, function(row) gsub("\032", "", row, fixed = TRUE)))
  sum(seq_along(rows) >= first & grepl("[^ ]", tail(lines, 200)))
}

# The first of the rows at the end that are all empty or remarks, such as "Source: ...", and start with an empty one.
first_remark <- function(rows) {
  filled <- lapply(rows, function(row) Filter(nzchar, trimmed(row[!is.na(row)])))
  is_remark <- vapply(filled, function(cells) {
    length(cells) == 0 || grepl("^(source|note|remark|nota|fuente|fonte)s?\\s*(:|$)", cells[1], ignore.case = TRUE) ||
      (length(cells) == 1 && grepl(" ", cells) && grepl("[[:alpha:]]", cells))
  }, TRUE)
  min(which(lengths(filled) == 0 & seq_along(rows) > max(which(!is_remark), 0)), Inf)
}

without_empty_rows <- function(columns) {
  open <- seq_along(columns[[1]])
  for (cells in columns) open <- open[is.na(cells[open]) | !grepl("[^\\h\\v\032]", cells[open], perl = TRUE)]
  if (length(open) == 0) columns else lapply(columns, `[`, -open)
}

open_workbook <- function(path, choices) {
  need_package("readxl")
  read <- function(types, ...) {
    readxl::read_excel(path, choices$sheet, readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE,
                       col_types = types, progress = FALSE, .name_repair = "minimal")
  }
  sheet <- unname(as.list(read("list")))
  row_text <- function(row) cell_text(lapply(sheet, `[[`, row))
  names <- column_names(row_text(choices$header_row))
  body <- seq_along(sheet[[1]])
  body <- body[body >= (choices$first_row %||% (choices$header_row + 1))]
  if (sum(nzchar(names)) > 1) {
    last <- tail(body, 30)
    body <- setdiff(body, last[seq_along(last) >= first_remark(lapply(last, row_text))])
  }
  load <- function(wanted) {
    at <- match(wanted, names)
    columns <- lapply(merged_down(sheet, path, choices$sheet)[at], function(cells) {
      cells <- cells[body]
      is_number <- vapply(cells, function(cell) is.na(cell) || (is.double(cell) && !is.object(cell)), TRUE)
      if (all(is_number)) as.numeric(unlist(cells)) else cell_text(cells)
    })
    without_empty_rows(setNames(columns, wanted))
  }
  above <- vapply(seq_len(choices$header_row - 1), function(row) paste(na.omit(row_text(row)), collapse = " "), "")
  list(names = names, load = load, preamble = paste(above, collapse = "\n"), r_function = "readxl::read_excel")
}

cell_text <- function(cells) {
  kind <- vapply(cells, function(cell) class(cell)[1], "")
  of_kind <- function(name) unlist(cells[kind == name])
  text <- rep(NA_character_, length(cells))
  text[kind == "character"] <- as.character(of_kind("character"))
  text[kind == "numeric"] <- plain(of_kind("numeric"))
  text[kind == "logical"] <- c("False", "True")[1 + of_kind("logical")]
  text[kind == "POSIXct"] <- format(.POSIXct(as.numeric(of_kind("POSIXct")), "UTC"), "%Y-%m-%d")
  text
}

# A name merged down several rows belongs to each of them. readxl leaves the others empty, and does not say which
# cells are merged, so that is read from the sheet's XML.
merged_down <- function(sheet, path, title) {
  if (ending(path) == "xls") return(sheet)
  part <- function(name) {
    connection <- unz(path, name, "rb")
    on.exit(close(connection))
    blocks <- list()
    while (length(block <- readBin(connection, "raw", 2^22)) > 0) blocks <- c(blocks, list(block))
    rawToChar(unlist(blocks))
  }
  tags <- function(name, tag) {
    xml <- part(name)
    regmatches(xml, gregexpr(sprintf("<(\\w+:)?%s [^>]*>", tag), xml, perl = TRUE, useBytes = TRUE))[[1]]
  }
  attribute <- function(tags, name) captured(sprintf('[ :]%s="([^"]*)"', name), tags)[, 1]
  id <- attribute(tags("xl/workbook.xml", "sheet"), "id")[match(title, readxl::excel_sheets(path))]
  links <- tags("xl/_rels/workbook.xml.rels", "Relationship")
  target <- paste0("xl/", sub("^/?xl/", "", attribute(links, "Target")[attribute(links, "Id") == id]))
  ranges <- captured("^([A-Z]+)([0-9]+):\\1([0-9]+)$", attribute(tags(target, "mergeCell"), "ref"))
  for (at in which(!is.na(ranges[, 1]))) {
    column <- cellranger::letter_to_num(ranges[at, 1])
    span <- intersect(ranges[at, 2]:ranges[at, 3], seq_along(sheet[[1]]))
    if (column <= length(sheet)) sheet[[column]][span] <- sheet[[column]][span[1]]
  }
  sheet
}
