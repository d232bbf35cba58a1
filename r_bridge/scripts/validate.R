# Reruns every exported check and compares R's answers with the reported values:
#   Rscript validate.R [OUTPUT.csv]
# The exit status is 0 if all agree, and 3 otherwise.

here <- dirname(gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1]), fixed = TRUE))
started_in <- setwd(here)
load_script <- source("scripts/load.R")$value(normalizePath("scripts"))
numbers <- c("estimate", "se", "lower", "upper", "n")
keys <- c("by", "group", "scenario", "measure", "term", "method", "statistic")

make_call <- function(folder) {
  call <- source(file.path(folder, "call.R"), chdir = TRUE, encoding = "UTF-8")$value
  tryCatch({
    found <- suppressWarnings(do.call(get(call$fun, load_script(call$script)), call$arguments))
    if (!is.null(found$asks)) stop("R cannot read ", found$path[1], ": ", found$reason[1])
    structure(found, is_whole = call$script == "study.R")
  }, error = function(error) message(basename(folder), ": ", conditionMessage(error)))
}

# One line for each number and flag of R's rows. Names get the apostrophe that results.csv gives a formula.
by_statistic <- function(rows) {
  guarded <- function(name) ifelse(grepl("^'*(?![-+]?[\\d.]*$)[=@+\\-\t\r]", name, perl = TRUE), paste0("'", name), name)
  rows[c("by", "group")] <- lapply(rows[c("by", "group")], guarded)
  lines <- function(at, statistic, value, slack) {
    if (length(at) > 0) data.frame(rows[at, c(keys[1:6], "r_function")], statistic, value, slack, row.names = NULL)
  }
  flags <- strsplit(rows$flags, ";", fixed = TRUE)
  do.call(rbind, c(lapply(numbers, function(name) {
    at <- which(!is.na(rows[[name]]))
    lines(at, name, rows[[name]][at], if (name == "n") 0 else rows[[paste0("slack_", name)]][at])
  }), list(lines(rep(seq_along(flags), lengths(flags)), unlist(flags), 1, 0))))
}

rerun <- function(folder) {
  expected <- read.csv(file.path(folder, "reported.csv"), na.strings = character(), encoding = "UTF-8",
                       colClasses = rep(c("character", "numeric"), c(8, 3)))
  answer <- make_call(folder)
  is_whole <- isTRUE(attr(answer, "is_whole"))
  found <- if (is.null(answer$flags)) answer else by_statistic(answer)
  used <- if (is_whole) keys else keys[-(1:2)]
  name <- function(rows) do.call(paste, c(unname(as.list(rows)[used]), sep = "\r"))
  if (is_whole && length(extra <- which(!name(found) %in% name(expected))) > 0) {
    # What only R has is a difference too.
    expected <- rbind(expected, data.frame(analysis = sub("^[0-9]+-", "", basename(folder)), found[extra, keys],
                                           python = NA, tolerance = 0, slack = 0))
  }
  expected <- expected[!is.na(expected$tolerance), ]
  if (nrow(expected) == 0) return(NULL)
  at <- match(name(expected), name(found))
  r <- as.numeric(found$value)[at]
  scale <- ifelse(r == 0, 1, abs(r))
  allowed <- pmax(expected$tolerance * scale, expected$slack, as.numeric(found$slack)[at])
  agrees <- expected$python == r | (is.finite(r) & abs(expected$python - r) <= allowed)
  verdict <- ifelse(agrees %in% TRUE, "agrees", "differs")
  if (!is_whole || any(nzchar(answer$failed))) verdict[is.na(r)] <- "r-failed"
  cbind(expected[1:9], r, tolerance = allowed / scale, verdict, r_function = as.character(found$r_function)[at])
}

for (folder in list.dirs("told", recursive = FALSE)) make_call(folder)
compared <- do.call(rbind, lapply(list.dirs("checks", recursive = FALSE), rerun))
print(table(compared$analysis, compared$verdict))
problems <- compared[compared$verdict != "agrees", ]
if (NROW(problems) > 0) print(problems, row.names = FALSE)
setwd(started_in)
output <- commandArgs(trailingOnly = TRUE)
if (length(output) > 0) write.csv(compared, output[1], row.names = FALSE)
quit(status = if (NROW(compared) > 0 && NROW(problems) == 0) 0 else 3)
