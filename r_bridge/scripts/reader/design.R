# Weights, strata, clusters and all-women factors.

# Older DHS files fill v022 with pairs and triples of neighbouring clusters, which were not sampled as strata.
FEWEST_CLUSTERS_PER_STRATUM <- 3

# `pooled_by` are the columns that tell several surveys apart. Codes of strata and clusters hold only within each.
read_design <- function(columns, layout, pooled_by, count) {
  survey <- layout$survey
  cluster_column <- if (length(layout$clusters) > 0) choose_cluster(columns[layout$clusters], pooled_by) else survey$cluster
  if (!is_named(cluster_column)) cluster_column <- NULL
  strata_columns <- survey$stratum
  if (length(layout$strata) > 0) strata_columns <- choose_strata(columns, layout$strata, cluster_column, pooled_by)
  codes <- function(names) lapply(columns[names], function(column) kinds(column)$codes)
  stratum <- rep_len(combinations(codes(c(pooled_by, strata_columns))), count)
  cluster <- if (is.null(cluster_column)) seq_len(count) else combinations(c(list(stratum), codes(cluster_column)))
  cluster_stratum <- as.integer(stratum[!duplicated(cluster)])
  strata <- data.frame(stratum = seq_len(max(stratum)), clusters = tabulate(cluster_stratum), population = NA_real_)
  weight <- rep(1, count)
  if (is_named(survey$population)) {
    strata$population <- as_numbers(columns[[survey$population]])[!duplicated(stratum)]
    weight <- (strata$population / strata$clusters)[stratum]
  } else if (is_named(survey$weight)) {
    weight <- read_weights(columns[[survey$weight]])
  }
  list(women = list(weight = weight, cluster = cluster, stratum = as.integer(stratum)), strata = strata,
       cluster_stratum = cluster_stratum)
}

# DHS stores weights with six implied decimals.
read_weights <- function(column) {
  weight <- as_numbers(column)
  if (tolower(column$name) %in% c("v005", "perweight") && median(weight) > 1e4) weight / 1e6 else weight
}

count_distinct <- function(columns) max(combinations(cells_of(columns)))

# One survey of several may leave a column empty that the others fill.
choose_cluster <- function(columns, pooled_by) {
  filled <- Filter(function(column) any(is_filled(column)), columns)
  fit <- Filter(function(column) varies(column) && (length(pooled_by) == 0 || all(is_filled(column))), filled)
  head(c(names(fit), names(filled)), 1)
}

varies <- function(column) length(unique(column$cells)) > 1

# The first choice that could be the design's. If none could, the coarsest that stratifies at all.
choose_strata <- function(columns, choices, cluster, pooled_by) {
  choices <- Filter(function(choice) !anyNA(cells_of(columns[choice]), recursive = TRUE), choices)
  distinct <- function(...) count_distinct(columns[c(pooled_by, ...)])
  surveys <- distinct()
  counts <- numeric()
  for (choice in choices) {
    count <- distinct(choice)
    too_fine <- !is.null(cluster) && distinct(choice, cluster) < FEWEST_CLUSTERS_PER_STRATUM * count
    if (count > surveys && !too_fine) return(choice)
    counts <- c(counts, count)
  }
  unlist(choices[head(order(counts == surveys, counts), 1)])
}

# The columns of all-women factors: the total's first, and then those of the groupings that have their own.
# A grouping that merely renames a column's values takes that column's, and so does a place that was crossed
# with the survey for being in a pooled file. Other crossings take the total's.
factor_columns <- function(source, by, survey, settings) {
  if (!is_named(survey$all_women_factor)) return(NULL)
  known <- setNames(survey$all_women_factor_by, name_key(as.character(names(survey$all_women_factor_by))))
  asked_for <- c(settings$by, settings$characteristics)
  own <- lapply(setNames(nm = by), function(name) {
    parts <- crossed_parts(name, source$names, settings)
    last <- parts[length(parts)]
    nested <- all(name_key(head(parts, -1)) %in% name_key(survey$pooled_by)) && (last %in% asked_for || !name %in% asked_for)
    merged <- settings$groups[[last]]
    renamed <- if (all(lengths(merged$values) == 1)) merged$column
    if (nested) head(Filter(nzchar, unlist(known[name_key(c(last, renamed))], use.names = FALSE)), 1)
  })
  c(list(survey$all_women_factor), Filter(length, own))
}

# Plain multipliers: list(total, by), where `by` is named by grouping. Empty unless only wives were interviewed.
# `survey` is each woman's. One whose factors are all empty or zero has none.
read_factors <- function(columns, names, survey) {
  multipliers <- function(name, otherwise) {
    values <- as_numbers(columns[[name]])
    # DHS gives percentages, and IPUMS-DHS plain multipliers.
    if (sum(values > 0 & values < 10, na.rm = TRUE) <= sum(values >= 10, na.rm = TRUE)) values <- values / 100
    given <- survey %in% survey[which(values > 0)]
    if (any(given)) ifelse(given, values, otherwise)
  }
  total <- if (length(names) > 0) multipliers(names[[1]], 1)
  if (is.null(total)) return(list())
  by <- Filter(length, lapply(names[-1], multipliers, total))
  if (all(total == 1, unlist(by, use.names = FALSE) == 1, na.rm = TRUE)) list() else list(total = total, by = by)
}

# One number for each woman. `grouping` may also be one of its groups, or its domains.
all_women_factor <- function(data, grouping) {
  own <- if (nzchar(grouping$by)) data$factors$by[[grouping$by]]
  own %||% data$factors$total %||% rep(1, nrow(data$women))
}
