# Weights, strata, clusters and all-women factors.

# Older DHS files fill v022 with pairs and triples of neighbouring clusters, which were not sampled as strata.
FEWEST_CLUSTERS_PER_STRATUM <- 3

read_design <- function(columns, layout, count) {
  survey <- layout$survey
  cluster_column <- if (length(layout$clusters) > 0) choose_cluster(columns[layout$clusters]) else survey$cluster
  if (!is_named(cluster_column)) cluster_column <- NULL
  strata_columns <- if (length(layout$strata) > 0) choose_strata(columns, layout$strata, cluster_column) else survey$stratum
  codes <- function(names) lapply(columns[names], function(column) kinds(column)$codes)
  stratum <- rep_len(combinations(codes(strata_columns)), count)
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

choose_cluster <- function(columns) {
  filled <- Filter(function(column) any(is_filled(column)), columns)
  varying <- Filter(function(column) count_distinct(list(column)) > 1, filled)
  head(c(names(varying), names(filled)), 1)
}

# The first choice that could be the design's. If none could, the coarsest that stratifies at all.
choose_strata <- function(columns, choices, cluster) {
  choices <- Filter(function(choice) !anyNA(cells_of(columns[choice]), recursive = TRUE), choices)
  counts <- numeric()
  for (choice in choices) {
    count <- count_distinct(columns[choice])
    too_fine <- !is.null(cluster) && count_distinct(columns[c(choice, cluster)]) < FEWEST_CLUSTERS_PER_STRATUM * count
    if (count > 1 && !too_fine) return(choice)
    counts <- c(counts, count)
  }
  unlist(choices[head(order(counts == 1, counts), 1)])
}

# Plain multipliers: list(total, by), where `by` is named by column. Empty unless only ever-married women were asked.
read_factors <- function(columns, survey) {
  multipliers <- function(name) {
    values <- if (is_named(name)) as_numbers(columns[[name]])
    if (all(is.na(values))) return(NULL)
    # DHS gives percentages, and IPUMS-DHS plain multipliers.
    if (sum(values < 10, na.rm = TRUE) > sum(values >= 10, na.rm = TRUE)) values else values / 100
  }
  total <- multipliers(survey$all_women_factor)
  by <- Filter(Negate(is.null), lapply(survey$all_women_factor_by, multipliers))
  if (is.null(total) || all(total == 1, unlist(by, use.names = FALSE) == 1, na.rm = TRUE)) return(list())
  list(total = total, by = setNames(by, name_key(as.character(names(by)))))
}

# One number for each woman. `grouping` may also be one of its groups, or its domains.
all_women_factor <- function(data, grouping) {
  grouping <- grouping[["grouping"]] %||% grouping
  own <- intersect(name_key(c(grouping$by, grouping[["column"]])), names(data$factors$by))
  if (length(own) > 0) data$factors$by[[own[1]]] else data$factors$total %||% rep(1, nrow(data$women))
}
