# Text files and workbooks, which may have a title above the header and remarks below the data.
# `choices` are those made in opening the file: encoding, separator, sheet and header_row, and
# the `names` of a header that takes two rows.

CHARACTERS_AT_A_TIME <- 2e7
REMARK <- "^(data )?(source|note|remark|remarque|nota|fuente|fonte|champ|lecture)s?\\s*"
FOOTNOTE_MARK <- "^([*#\u2020\u2021\u00b9\u00b2\u00b3\u00a9]|\\(\\w\\)\\s|\\w/\\s|(source|note|fuente|nota)s?\\b)"

# The name that iconv has for one of Python's encodings.
iconv_name <- function(encoding) {
  name <- toupper(chartr("_", "-", encoding))
  name <- sub("^ISO8859", "ISO-8859", sub("-(LE|BE)$", "\\1", sub("-SIG$", "", name)))
  switch(name, "MAC-ROMAN" = "MACINTOSH", "SHIFT-JIS" = "SHIFT_JIS", "LATIN-1" = "latin1", name)
}

column_names <- function(header) squeezed(gsub("\ufeff", "", ifelse(is.na(header), "", header), fixed = TRUE))

header_names <- function(header, choices) {
  if (is.null(choices$names)) column_names(header) else head(strsplit(paste0(choices$names, "\t."), "\t")[[1]], -1)
}

open_text <- function(path, choices) {
  separator <- choices$separator
  # Calls `fun` with the lines above the header, and a function that gives the next rows.
  reading <- function(fun) {
    encoding <- iconv_name(choices$encoding)
    connection <- file(path, "rt", encoding = if (encoding == "UTF-8") "native.enc" else encoding)
    on.exit(close(connection))
    lines <- function(count) readLines(connection, count, encoding = "UTF-8", warn = FALSE)
    above <- lines(choices$header_row - 1)
    withCallingHandlers(fun(above, function(count) whole_rows(lines(count), lines, separator)),
                        warning = function(warning) stop(conditionMessage(warning)))
  }
  top <- reading(function(above, next_rows) {
    header <- split_cells(sub("^\ufeff", "", next_rows(1)), separator)
    list(names = header_names(header, choices), preamble = paste(above, collapse = "\n"))
  })
  load <- function(wanted) {
    at <- match(wanted, top$names)
    what <- replace(rep(list(NULL), length(top$names)), at, list(""))
    reading(function(above, next_rows) {
      next_rows(1)
      blocks <- list(rep(list(character()), length(at)))
      after_gap <- FALSE
      while (length(rows <- next_rows(ceiling(CHARACTERS_AT_A_TIME / 4 / length(what)))) > 0) {
        empty <- !grepl(sprintf('[^\\h"\\x1a%s]', separator), rows, perl = TRUE)
        # A remark that stands right under the data starts with a word for one, or with a footnote's mark.
        suspects <- grep(sprintf('^[\\h"%s]*(%s|%s)', separator, substring(REMARK, 2), substring(FOOTNOTE_MARK, 2)),
                         rows, ignore.case = TRUE, perl = TRUE)
        cells <- function(row) if (length(what) > 1) split_cells(rows[row], separator) else "0"
        starts <- Filter(function(row) opens_remarks(cells(row)), suspects)
        dropped <- with_remarks(empty, c(if (after_gap) 1, which(empty), starts), cells)
        after_gap <- dropped[length(rows)]
        if (!all(dropped)) blocks <- c(blocks, list(split_cells(rows[!dropped], separator, what)[at]))
      }
      setNames(do.call(Map, c(list(c), blocks)), wanted)
    })
  }
  c(top, list(load = load, notation = list(points_may_group = separator == ";"), r_function = "scan"))
}

# Joins the lines of a quoted cell that runs over several. A quotation mark inside a bare cell is no more than a
# character, but scan() would take it to open a quotation, so it is masked.
whole_rows <- function(lines, more, separator) {
  mark <- if (separator == " ") " \t" else separator
  quoted <- sprintf('(?<![^%1$s]) *"(?:[^"]++|"")*+" *(?![^%1$s])(*SKIP)(*FAIL)|', mark)
  is_open <- function(line) grepl(sprintf('%s(?<![^%s]) *"', quoted, mark), line, perl = TRUE)
  for (first in grep(paste0(quoted, '"'), lines, perl = TRUE)) {
    last <- first
    while (!is.na(lines[first]) && is_open(lines[first])) {
      last <- last + 1
      following <- if (last <= length(lines)) lines[last] else more(1)
      if (length(following) == 0) stop("a quotation is never closed")
      lines[c(first, last)] <- c(paste(lines[first], following, sep = "\n"), NA)
    }
    lines[first] <- gsub(paste0(quoted, '"'), "\001", lines[first], perl = TRUE)
  }
  lines[!is.na(lines)]
}

# The cells of one row or, with `what`, the columns of many.
split_cells <- function(rows, separator, what = "") {
  connection <- rawConnection(charToRaw(paste0(paste(rows, collapse = "\n"), "\n")))
  on.exit(close(connection))
  cells <- scan(connection, what, sep = if (separator == " ") "" else separator, quote = '"', na.strings = character(),
                quiet = TRUE, strip.white = TRUE, fill = TRUE, flush = is.list(what), multi.line = FALSE, encoding = "UTF-8")
  if (!any(grepl("\001", rows, fixed = TRUE))) return(cells)
  if (is.list(what)) lapply(cells, chartr, old = "\001", new = '"') else chartr("\001", '"', cells)
}

filled_cells <- function(cells) Filter(nzchar, trimmed(cells[!is.na(cells)]))

is_footnote <- function(cells) {
  cells <- filled_cells(cells)
  length(cells) > 0 && (grepl(paste0(REMARK, "(:|$)"), cells[1], ignore.case = TRUE) ||
                          (length(cells) == 1 && grepl(" ", cells) && grepl("[[:alpha:]]", cells)))
}

opens_remarks <- function(cells) {
  first <- filled_cells(cells)[1]
  is_footnote(cells) && (grepl(paste0(REMARK, ":"), first, ignore.case = TRUE) ||
                           (grepl(" ", first) && grepl(FOOTNOTE_MARK, first, ignore.case = TRUE, perl = TRUE)))
}

# Marks the empty rows, and the runs of remarks that start at `starts`. `cells` gives a row's cells.
with_remarks <- function(empty, starts, cells) {
  dropped <- empty
  for (row in starts) {
    if (empty[row]) row <- row + 1
    while (row <= length(empty) && !dropped[row] && is_footnote(cells(row))) {
      dropped[row] <- TRUE
      row <- row + 1
    }
  }
  dropped
}

open_workbook <- function(path, choices) {
  need_package("readxl")
  sheet <- readxl::read_excel(path, choices$sheet, readxl::cell_limits(c(1, 1), c(NA, NA)), col_names = FALSE,
                              col_types = "list", progress = FALSE, .name_repair = "minimal")
  sheet <- merged_down(unname(as.list(sheet)), path, choices$sheet)
  row_text <- function(row) cell_text(lapply(sheet, `[[`, row))
  names <- header_names(row_text(choices$header_row), choices)
  empty <- Reduce(`&`, lapply(sheet, is.na))
  dropped <- with_remarks(empty, if (sum(nzchar(names)) > 1) which(empty), row_text)
  # In a workbook, only the remarks at the very end are dropped.
  body <- which(!empty & seq_along(empty) > choices$header_row & seq_along(empty) <= max(which(!dropped)))
  load <- function(wanted) {
    at <- match(wanted, names)
    columns <- lapply(sheet[at], function(cells) {
      cells <- cells[body]
      is_number <- is.na(cells) | vapply(cells, is.numeric, TRUE)
      if (all(is_number)) as.numeric(unlist(cells)) else cell_text(cells)
    })
    setNames(columns, wanted)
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
