# Reruns every exported check and compares R's answers with the reported values:
#   Rscript validate.R [OUTPUT.csv]
# The exit status is 0 if all agree, and 3 otherwise.

here <- dirname(gsub("~+~", " ", sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1]), fixed = TRUE))
keys <- c("scenario", "measure", "term", "method", "statistic")

rerun <- function(folder) {
  expected <- read.csv(file.path(folder, "reported.csv"), na.strings = character(), encoding = "UTF-8",
                       colClasses = rep(c("character", "numeric"), c(8, 3)))
  call <- source(file.path(folder, "call.R"), chdir = TRUE)$value
  scope <- new.env()
  for (script in c("common.R", call$script)) source(file.path(here, "scripts", script), scope, encoding = "UTF-8")
  found <- tryCatch(suppressWarnings(do.call(scope[[call$fun]], call$arguments)), error = function(error) {
    message(basename(folder), ": ", conditionMessage(error))
    scope$answer("", "", "", "", NA, "")
  })
  name <- function(rows) do.call(paste, c(rows[keys], sep = "\r"))
  found <- found[match(name(expected), name(found)), ]
  scale <- ifelse(found$value == 0, 1, abs(found$value))
  allowed <- pmax(expected$tolerance * scale, expected$slack, found$slack)
  verdict <- ifelse(abs(expected$python - found$value) <= allowed, "agrees", "differs")
  verdict[!is.finite(found$value) | !is.finite(found$slack)] <- "r-failed"
  cbind(expected[1:9], r = found$value, tolerance = allowed / scale, verdict, r_function = found$r_function)
}

compared <- do.call(rbind, lapply(list.dirs(file.path(here, "checks"), recursive = FALSE), rerun))
print(table(compared$analysis, compared$verdict))
problems <- compared[compared$verdict != "agrees", ]
if (NROW(problems) > 0) print(problems, row.names = FALSE)
output <- commandArgs(trailingOnly = TRUE)
if (length(output) > 0) write.csv(compared, output[1], row.names = FALSE)
quit(status = if (NROW(compared) > 0 && NROW(problems) == 0) 0 else 3)
