# An earlier survey's side, from the results.csv of its output folder. Those rows are taken as they stand.

survey_from_folder <- function(earlier) {
  all <- read.csv(earlier$results, colClasses = rep(c("character", "numeric", "character"), c(7, 5, 1)),
                  na.strings = character(), encoding = "UTF-8", check.names = FALSE)
  names(all)[c(1, 13)] <- c("analysis", "flags")
  # A name that a spreadsheet would run was written behind an apostrophe.
  for (name in c("by", "group")) all[[name]] <- sub("^'(?='*[=@+-])", "", all[[name]], perl = TRUE)
  rates <- all[all$analysis == "rates" & all$method %in% c("ratio", "count"), ]
  whole <- rates[rates$by == "" & rates$measure == "asfr", ]
  edges <- c(as.numeric(sub("-.*", "", whole$term)), as.numeric(sub(".*-", "", tail(whole$term, 1))) + 1)
  covered <- !is.na(whole$estimate) & !grepl("truncated", whole$flags)
  # A few women past the age limit do not make an age group.
  last <- tail(which(covered), 2)
  if (length(last) == 2 && isTRUE(whole$n[last[2]] < 0.05 * whole$n[last[1]])) covered[last[2]] <- FALSE
  c(earlier[c("rates", "fieldwork", "ever_married")], list(
    edges = edges, covered = covered, rows = split(all, all$analysis),
    schedules = lapply(split(rates, paste0("by ", rates$by)), stored_schedule, edges)
  ))
}

stored_schedule <- function(rates, edges) {
  names <- unique(rates$group)
  keys <- paste(rates$measure, rates$term, rates$group)
  stored <- function(measure, terms, part = "estimate") {
    matrix(rates[[part]][match(paste(measure, rep(terms, each = length(names)), names), keys)], length(names))
  }
  terms <- edge_terms(edges)
  rate <- stored("asfr", terms)
  se <- stored("asfr", terms, "se")
  n <- ifelse(is.na(rate), 0, stored("asfr", terms, "n"))
  clusters <- c(stored("clusters", ""))
  clusters[is.na(clusters)] <- Inf
  df <- pmax(clusters - 1, 1)
  side <- function(estimate, se, n, marks, settings) {
    side_of(estimate, se, n, flags(marks, cluster_flag(clusters, settings)), df, clusters, list(lower = NA, upper = NA))
  }
  total <- function(within, settings) {
    used <- which(head(edges, -1) %in% head(within, -1))
    widths <- diff(edges)
    variance <- 0
    for (x in used) for (y in used[used >= x]) {
      product <- if (x == y) se[, x]^2 else 2 * c(stored("asfr_mpe", paste(terms[x], "x", terms[y])))
      variance <- variance + ifelse(is.na(se[, x] + se[, y]), 0, widths[x] * widths[y] * product)
    }
    is_measured <- rowSums(!is.na(se[, used, drop = FALSE])) > 0
    error <- ifelse(is_measured, sqrt(pmax(variance, 0)), NA)
    error <- ifelse(is.na(error) & rowSums(n[, -used, drop = FALSE]) == 0, c(stored("tfr", "", "se")), error)
    counts <- n[, used, drop = FALSE]
    estimate <- ifelse(rowSums(counts) > 0, c(zero_if_na(rate[, used, drop = FALSE]) %*% widths[used]), NA)
    side(estimate, error, rowSums(counts), total_marks(counts, within, estimate, is_measured, settings), settings)
  }
  age <- function(start, settings) {
    at <- match(start, edges)
    one <- list(estimate = rate[, at], se = se[, at], clusters = clusters * NA)
    side(one$estimate, one$se, n[, at], ratio_flags(one, settings, n[, at], settings$limits$woman_years), settings)
  }
  list(names = names, total = total, age = age, df = df, clusters = clusters)
}
