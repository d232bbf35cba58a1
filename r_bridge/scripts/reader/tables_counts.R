# Tables of women: counts by age, census rows, and waits to conception.

# `records` are the table's rows, and `women` its sets of identical women. A set is a cluster with `copies`.
read_counts <- function(table, settings) {
  chosen <- meets(table, settings$where)
  ages <- table_ages(table)
  counted <- function(name) {
    column <- role(table, name)
    if (!is.null(column)) ifelse(matches(column, YES_WORDS), 1, ifelse(matches(column, NO_WORDS), 0, round(role_numbers(table, name))))
  }
  weight <- role_numbers(table, "weight")
  population <- role_numbers(table, "population")
  stratified <- !is.null(role(table, "stratum")) && !is.null(c(weight, population))
  records <- list2DF(Filter(Negate(is.null), list(
    age = ages$first, age_last = ages$last, women = counted("women") %||% rep(1, nrow(ages)), births = counted("births"),
    daughters = counted("daughters"), weight = weight,
    stratum = if (stratified) kinds(role(table, "stratum"))$codes else rep(1L, nrow(ages))
  )))
  sampled <- c(rowsum(records$women, records$stratum))
  strata <- data.frame(clusters = sampled, population = if (is.null(weight)) Inf else NA_real_)
  if (!is.null(population)) strata$population <- population[match(seq_along(sampled), records$stratum)]
  weight <- weight %||% ifelse(is.finite(strata$population), strata$population / sampled, 1)[records$stratum]

  rows <- which(chosen)
  outside <- c(rowsum(records$women * !chosen, records$stratum))
  records <- rows_of(records, rows)
  women <- identical_women(records)
  women <- cbind(women, age = records$age[women$record], stratum = records$stratum[women$record],
                 weight = weight[rows][women$record], cluster = seq_len(nrow(women)))
  single_years <- table$reading$kind == "census" && all(ages$first == ages$last)
  data <- list(kind = "counts", records = records, women = women, strata = strata,
               edges = if (single_years) min(ages$first):(max(ages$last) + 1) else age_edges(ages),
               copies = c(women$copies, outside), cluster_stratum = c(women$stratum, seq_along(sampled)))
  with_groupings(data, table, settings, rows[women$record])
}

YES_WORDS <- list("true", "yes", "oui", "si", "s\u00ed")
NO_WORDS <- list("false", "no", "non")

# Each row's women with no birth, with a son and with a daughter. A row with more births than women is one mother.
identical_women <- function(records) {
  girls <- records[["daughters"]] %||% numeric(nrow(records))
  twins <- records$births > records$women
  set <- function(among, copies, births, daughters) {
    data.frame(record = seq_along(twins), copies = copies, births = births, daughters = daughters)[among, ]
  }
  sets <- rbind(set(!twins, records$women - records$births, 0, 0), set(!twins, records$births - girls, 1, 0),
                set(!twins, girls, 1, 1), set(twins, 1, records$births, girls))
  `rownames<-`(sets, NULL)
}

# `wait` is the number of months without conception: all of them, or where `censored`, those seen so far.
read_waits <- function(table, settings) {
  in_cycles <- !is.null(role(table, "cycles"))
  column <- role(table, if (in_cycles) "cycles" else "months")
  text <- plain(column$cells)
  more_than <- grepl("^>[^=]", text)
  marked <- grepl("^(>|\u2265)|\\+$", text)
  if (any(marked)) column$cells <- trimmed(gsub("^(>=?|\u2265)|\\+$", "", text))
  value <- known_numbers(column)
  flagged <- if (is.null(role(table, "censored"))) FALSE else matches(role(table, "censored"), c(1, YES_WORDS))
  # A flagged row gives the months or cycles that passed without conception.
  records <- data.frame(wait = ifelse(flagged & !marked, value, value + more_than - in_cycles), censored = marked | flagged,
                        count = role_numbers(table, "count") %||% 1)
  if (!is.null(role(table, "age_at_marriage"))) records$age_at_marriage <- lowest_ages(role(table, "age_at_marriage"))
  table <- table_rows(table, !is.na(value))
  records <- rows_of(records, which(!is.na(value)))
  rows <- which(meets(table, settings$where))
  with_groupings(list(kind = "waits", records = rows_of(records, rows), in_cycles = in_cycles), table, settings, rows)
}

known_numbers <- function(column) {
  values <- as_numbers(column)
  replace(values, values %in% unlist(Filter(is.numeric, column$missing)), NA)
}

# Completed years, or the lowest of a range.
lowest_ages <- function(column) {
  found <- categories(column)
  range <- grepl("^<|\\+$|[0-9]\\s*(-|\u2013|\u2014|to)\\s*[0-9]", found$names)
  lowest <- ifelse(startsWith(found$names, "<"), 0, strict_numbers(sub("[^0-9].*", "", found$names)))
  ifelse(range[found$codes] %in% TRUE, lowest[found$codes], floor(known_numbers(column)))
}
