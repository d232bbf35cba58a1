# The readers of each format. Each returns list(names, load), or stops if R cannot open the file:
# with the message "format" or "package NAME" where that is the cause.

TEXT_FILES <- c("csv", "tsv", "tab", "txt", "dat")
STATISTICAL_FILES <- c(dta = "read_dta", sav = "read_sav", zsav = "read_sav", sas7bdat = "read_sas", xpt = "read_xpt")
DATA_FILES <- c(names(STATISTICAL_FILES), TEXT_FILES, "xlsx", "xlsm", "xlsb", "xls", "ods", "parquet", "rds", "rda", "rdata")
CELLS_AT_A_TIME <- 2.5e7
# The names that DHS and MICS give their files.
USUAL_NAMES <- c(women = "^([a-z]{2}ir\\w{4}|wm)$", births = "^([a-z]{2}br\\w{4}|bh)$", other = "^([a-z]{2}ir\\w{4}|wm)$")

ending <- function(path) tolower(tools::file_ext(path))

open_file <- function(file) {
  if (!file_test("-f", file$path)) stop("it is not a file")
  path <- unpacked(file$path, file$role)
  kind <- ending(path)
  if (kind %in% names(STATISTICAL_FILES)) return(open_statistical(path, file$encoding))
  if (kind %in% TEXT_FILES) return(open_text(path, ask("choices", file)))
  if (kind %in% c("xlsx", "xlsm", "xls")) return(open_workbook(path, ask("choices", file)))
  if (kind %in% c("rds", "rda", "rdata")) return(open_saved(path, file))
  stop("format")
}

need_package <- function(name) {
  if (!requireNamespace(name, quietly = TRUE)) stop("package ", name)
}

open_statistical <- function(path, encoding) {
  need_package("haven")
  name <- STATISTICAL_FILES[[ending(path)]]
  # Stata before version 14 does not record its code page, so its bytes are taken as they are and decoded here.
  undeclared <- name == "read_dta" && stata_version(path) < 118
  read <- function(...) {
    reader <- getExportedValue("haven", name)
    if (undeclared) reader(path, encoding = "latin1", ..., .name_repair = "minimal") else
      reader(path, ..., .name_repair = "minimal")
  }
  names <- names(read(n_max = 0))
  load <- function(wanted) {
    part <- function(...) lapply(read(col_select = tidyselect::all_of(match(wanted, names)), ...), compact)
    # Only in a Stata file can haven go straight to a row.
    columns <- if (name == "read_dta") in_parts(part, ceiling(CELLS_AT_A_TIME / length(wanted))) else part()
    lapply(columns, function(cells) with_month_dates(if (undeclared) recoded(cells, encoding) else cells))
  }
  list(names = names, load = load, r_function = paste0("haven::", name))
}

# haven gives every number eight bytes. Whole ones need four.
compact <- function(cells) {
  if (!is.double(cells) || inherits(cells, c("Date", "POSIXt"))) return(cells)
  about <- attributes(cells)
  attributes(cells) <- NULL
  whole <- suppressWarnings(as.integer(cells))
  if (identical(is.na(whole), is.na(cells)) && all(whole == cells, na.rm = TRUE)) cells <- whole
  attributes(cells) <- about[setdiff(names(about), "class")]
  cells
}

# The columns that `part(skip, n_max)` gives, `size` rows at a time, so that few are ever held uncompacted.
in_parts <- function(part, size) {
  parts <- list(part(skip = 0, n_max = size))
  while (length(parts[[length(parts)]][[1]]) == size) parts <- c(parts, list(part(skip = size * length(parts), n_max = size)))
  columns <- parts[[1]]
  for (at in seq_along(columns)[length(parts) > 1]) {
    columns[[at]] <- `attributes<-`(unlist(lapply(parts, `[[`, at), use.names = FALSE), attributes(columns[[at]]))
    for (each in seq_along(parts)) parts[[each]][at] <- list(NULL)
  }
  columns
}

stata_version <- function(path) {
  start <- readBin(path, "raw", 31)
  if (start[1] == charToRaw("<")) as.numeric(rawToChar(start[29:31])) else as.numeric(start[1])
}

recoded <- function(cells, encoding) {
  decode <- function(text) {
    foreign <- grep("[^ -~]", text, useBytes = TRUE)
    bytes <- iconv(text[foreign], "UTF-8", "latin1", toRaw = TRUE)
    meant <- iconv(bytes, iconv_name(encoding %||% "utf-8"), "UTF-8")
    western <- iconv(bytes, "CP1252", "UTF-8")
    replace(text, foreign, ifelse(!is.na(meant), meant, ifelse(is.na(western), text[foreign], western)))
  }
  labels <- attr(cells, "labels", exact = TRUE)
  if (is.character(cells)) cells <- decode(without_declared(cells))
  if (!is.null(labels)) attr(cells, "labels") <- setNames(labels, decode(names(labels)))
  cells
}

# haven leaves a date that is shown as a month as a number: Stata's months, SPSS's seconds or SAS's days.
with_month_dates <- function(cells) {
  shown_as <- function(program, pattern) {
    is.numeric(cells) && any(grepl(pattern, attr(cells, paste0("format.", program), exact = TRUE)))
  }
  if (shown_as("spss", "^MOYR")) return(as.Date("1582-10-14") + as.numeric(cells) %/% 86400)
  if (shown_as("sas", "^(MONYY|YYMM|MMYY|YYMON|WORDDAT|[EB]8601DA)")) return(as.Date("1960-01-01") + as.numeric(cells))
  if (!shown_as("stata", "^%-?t?m")) return(cells)
  by_distinct(as.numeric(cells), function(months) as.Date(ISOdate(1960 + months %/% 12, months %% 12 + 1, 1)))
}

open_saved <- function(path, file) {
  if (ending(path) == "rds") {
    table <- readRDS(path)
  } else {
    saved <- new.env()
    load(path, saved)
    tables <- Filter(is.data.frame, as.list(saved))
    table <- tables[[if (length(tables) == 1) 1 else file$sheet %||% ask("choices", file)$object]]
  }
  list(names = as_utf8(names(table)), load = function(wanted) setNames(unclass(table), as_utf8(names(table)))[wanted],
       r_function = if (ending(path) == "rds") "readRDS" else "load")
}

zip_members <- function(path) utils::unzip(path, list = TRUE)$Name

stem <- function(paths) tools::file_path_sans_ext(basename(chartr("\\", "/", paths)))

# The data file inside a zip or gzip file, written to a temporary folder. Its place inside the zip is ignored.
unpacked <- function(path, role) {
  if (!ending(path) %in% c("zip", "gz")) return(path)
  if (ending(path) == "gz") {
    name <- tools::file_path_sans_ext(basename(path))
    packed <- gzfile(path, "rb")
  } else {
    members <- zip_members(path)
    members <- members[ending(members) %in% DATA_FILES & !startsWith(basename(chartr("\\", "/", members)), ".")]
    preferring <- function(members, better) if (any(better)) members[better] else members
    members <- preferring(members, !ending(members) %in% c("txt", "dat"))
    members <- preferring(members, grepl(USUAL_NAMES[[role]], stem(members), ignore.case = TRUE))
    if (length(members) != 1) stop("R finds no single data file in the zip")
    name <- members
    packed <- unz(path, members, "rb")
  }
  on.exit(close(packed))
  target <- tempfile(fileext = paste0(".", ending(name)))
  written <- file(target, "wb")
  on.exit(close(written), add = TRUE)
  while (length(block <- readBin(packed, "raw", 2^22)) > 0) writeBin(block, written)
  target
}
