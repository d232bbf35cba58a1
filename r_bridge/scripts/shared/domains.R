# All the groups of a grouping as domains of the one design. A cell is the women of one group in one cluster.
# Records are summed into cells once, and all later work is on cells x variables matrices.
# In a table, one cluster stands for `data$copies` identical ones. Its cell holds the totals of a single copy.

# survey's own routine loops over strata, so it is used where a grouping's domains hold few of them in all.
MOST_STRATA_FOR_SURVEY <- 60

domains_of <- function(data, grouping) {
  key <- paste("domains", grouping$by)
  known <- data[["cache"]][[key]]
  if (!is.null(known) && identical(known$codes, grouping$codes)) return(known)
  domains <- new_domains(data, grouping)
  if (!is.null(data[["cache"]])) assign(key, domains, data[["cache"]])
  domains
}

# One domain, whose records are the women in `rows` alone, in that order.
domain_of <- function(data, group, rows = group$rows) {
  data$women <- rows_of(data$women[c("weight", "cluster")], rows)
  new_domains(data, list(by = group$by, names = group[["name"]], codes = rep(1L, nrow(data$women))))
}

new_domains <- function(data, grouping) {
  clusters <- length(data$cluster_stratum)
  cells <- ranked((grouping$codes - 1) * clusters + data$women$cluster)
  cell_group <- as.integer((cells$values - 1) %/% clusters + 1)
  cell_cluster <- as.integer((cells$values - 1) %% clusters + 1)
  # A layer is the cells of one group in one stratum.
  strata <- nrow(data$strata)
  layers <- ranked((cell_group - 1) * strata + data$cluster_stratum[cell_cluster])
  stratum <- (layers$values - 1) %% strata + 1
  sampled <- data$strata$clusters[stratum]
  population <- data$strata$population[stratum]
  lonely <- data$strata$clusters == 1 & is.na(data$strata$population)
  # Without replacement, the variance is Bhattacharyya's, which divides by F - 1.
  multiplier <- ifelse(is.na(population), sampled / (sampled - 1), 1 - (sampled - 1) / (population - 1))
  copies <- data[["copies"]]
  by_survey <- is.null(copies) && length(stratum) <= MOST_STRATA_FOR_SURVEY && clusters <= 5000 &&
    all(is.na(population)) && requireNamespace("survey", quietly = TRUE)
  c(grouping[c("by", "names", "codes")], list(
    grouping = grouping, count = length(grouping$names), weight = data$women$weight,
    cell = cells$codes, cells = length(cell_group), cell_group = cell_group, cell_cluster = cell_cluster,
    cell_layer = layers$codes, cell_copies = copies[cell_cluster], copies = copies[data$women$cluster],
    layers = list(group = as.integer((layers$values - 1) %/% strata + 1), sampled = sampled,
                  held = c(tally_by(copies[cell_cluster] %||% 1, layers$codes, length(stratum), 1, 1)),
                  lonely = lonely[stratum],
                  multiplier = ifelse(sampled > 1, multiplier, 0)),
    lonely_strata = sum(lonely), all_clusters = sum(data$strata$clusters),
    by_survey = by_survey, r_function = if (by_survey) "survey::svyrecvar" else "rowsum"
  ))
}

# The distinct values in order, and each one's place among them.
ranked <- function(keys) {
  values <- sort(unique(keys), method = "radix")
  list(values = values, codes = match(keys, values))
}

# Sums of the rows of `values` that hold each code from 1 to `count`.
sum_by <- function(values, codes, count) {
  if (is.logical(values) || is.integer(values)) storage.mode(values) <- "double"
  sums <- matrix(0, count, NCOL(values), dimnames = list(NULL, colnames(values)))
  if (length(codes) > 0) sums[tabulate(codes, count) > 0, ] <- rowsum(values, codes)
  sums
}

# The same from long records: `value` goes to the row `codes` and the column `column`, if there is such a column.
tally_by <- function(value, codes, count, column, columns) {
  column <- rep_len(column, length(codes))
  at <- as.integer(codes + (column - 1) * count)
  if (anyNA(column) || (length(at) > 0 && (min(column) < 1 || max(column) > columns))) {
    inside <- which(column >= 1 & column <= columns)
    at <- at[inside]
    if (length(value) > 1) value <- value[inside]
  }
  sums <- if (length(value) == 1) tabulate(at, count * columns) * as.numeric(value) else sum_by(value, at, count * columns)
  matrix(sums, count, columns)
}

of_women <- function(values, woman) if (is.null(woman)) values else values[woman]

# Weighted totals (cells x variables). `values` has a row for each woman, or for each entry of `woman`.
cell_totals <- function(d, values, woman = NULL) {
  sum_by(values * of_women(d$weight, woman), of_women(d$cell, woman), d$cells)
}

cell_tally <- function(d, woman, column, columns, value = 1) {
  tally_by(value * of_women(d$weight, woman), of_women(d$cell, woman), d$cells, column, columns)
}

# Plain sums (groups x variables).
unweighted <- function(d, values, woman = NULL) {
  sum_by(copied(values, of_women(d[["copies"]], woman)), of_women(d$codes, woman), d$count)
}

copied <- function(values, copies) if (is.null(copies)) values else values * copies

unweighted_tally <- function(d, woman, column, columns, value = 1) {
  tally_by(copied(value, of_women(d[["copies"]], woman)), of_women(d$codes, woman), d$count, column, columns)
}

group_sums <- function(d, cells) sum_by(copied(cells, d$cell_copies), d$cell_group, d$count)

layer_sums <- function(d, cells) sum_by(copied(cells, d$cell_copies), d$cell_layer, length(d$layers$group))

# A groups x variables matrix, with each group's row repeated for its cells.
at_cells <- function(d, by_group) as.matrix(by_group)[d$cell_group, , drop = FALSE]

# Each group's ratios of the columns of `top` to those of `bottom`, which may have one column for all.
# `scores` are linearised: a sum or difference of ratios has the variance of that sum or difference of scores.
ratios <- function(d, top, bottom) {
  top <- as.matrix(top)
  bottom <- matrix(bottom, nrow(top), ncol(top))
  numerator <- group_sums(d, top)
  denominator <- group_sums(d, bottom)
  estimate <- ifelse(denominator > 0, numerator / denominator, NA_real_)
  scores <- (top - at_cells(d, estimate) * bottom) / at_cells(d, denominator)
  scores[is.na(scores)] <- 0
  se <- ifelse(denominator > 0, sqrt(pmax(design_variance(d, scores), 0)), NA_real_)
  list(estimate = estimate, se = se, scores = scores, numerator = numerator, denominator = denominator,
       df = degrees_of_freedom(d, bottom), clusters = group_sums(d, bottom > 0))
}

design_variance <- function(d, scores) design_covariance(d, scores)

# The covariance of each column's total in `a` with that in `b` (groups x columns), from cells x columns.
# Clusters outside a domain count as zeros. A stratum's only cluster is centred on the mean of all clusters.
design_covariance <- function(d, a, b = NULL) {
  a <- as.matrix(a)
  if (!is.null(b)) b <- as.matrix(b)
  within <- if (d$by_survey) survey_covariance(d, a, b) else strata_covariance(d, a, b)
  if (d$lonely_strata == 0) return(within)
  alone <- which(d$layers$lonely[d$cell_layer])
  group <- d$cell_group[alone]
  b <- b %||% a
  mean_a <- group_sums(d, a) / d$all_clusters
  mean_b <- group_sums(d, b) / d$all_clusters
  products <- (a[alone, , drop = FALSE] - mean_a[group, , drop = FALSE]) *
    (b[alone, , drop = FALSE] - mean_b[group, , drop = FALSE])
  within + sum_by(products, group, d$count) + (d$lonely_strata - tabulate(group, d$count)) * mean_a * mean_b
}

strata_covariance <- function(d, a, b) {
  layers <- d$layers
  centre <- function(values) {
    means <- layer_sums(d, values) / pmax(layers$sampled, 1)
    list(means = means, cells = values - means[d$cell_layer, , drop = FALSE])
  }
  a <- centre(a)
  b <- if (is.null(b)) a else centre(b)
  squares <- layer_sums(d, a$cells * b$cells) + (layers$sampled - layers$held) * a$means * b$means
  sum_by(squares * layers$multiplier, layers$group, d$count)
}

# survey adds the zeros of the clusters outside the domain, when told how many each stratum has.
survey_covariance <- function(d, a, b) {
  covariance <- matrix(0, d$count, ncol(a), dimnames = list(NULL, colnames(a)))
  used <- which(d$layers$sampled[d$cell_layer] > 1)
  for (cells in split(used, d$cell_group[used])) {
    layer <- d$cell_layer[cells]
    sizes <- list(popsize = NULL, sampsize = matrix(d$layers$sampled[layer]))
    for (block in in_blocks(ncol(a))) {
      values <- cbind(a[cells, block, drop = FALSE], b[cells, block, drop = FALSE])
      all <- survey::svyrecvar(values, matrix(seq_along(cells)), matrix(layer), sizes, lonely.psu = "fail",
                               one.stage = TRUE)
      at <- seq_along(block)
      covariance[d$cell_group[cells[1]], block] <- all[cbind(at, at + if (is.null(b)) 0 else length(block))]
    }
  }
  covariance
}

# The lesser of clusters less strata, and of the effective number of clusters less one; at least 1.
# `bottom` is each cell's weighted total of the denominator.
degrees_of_freedom <- function(d, bottom) {
  bottom <- as.matrix(bottom)
  held <- layer_sums(d, bottom > 0)
  by_design <- sum_by(held - (held > 0), d$layers$group, d$count)
  pmax(pmin(by_design, group_sums(d, bottom)^2 / group_sums(d, bottom^2) - 1), 1, na.rm = TRUE)
}
