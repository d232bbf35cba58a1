# Values for each record as sparse records x variables matrices, and the estimates that follow from them.

# `value` in the row `record` and the column `column`, if there is such a column. Repeats add up.
sparse_tally <- function(record, column, records, columns, value = 1) {
  column <- rep_len(column, length(record))
  value <- rep_len(as.numeric(value), length(record))
  at <- which(column >= 1 & column <= columns & value != 0)
  Matrix::sparseMatrix(record[at], column[at], x = value[at], dims = c(records, columns))
}

# One column for each vector.
sparse_columns <- function(...) {
  columns <- list(...)
  held <- lapply(columns, function(each) which(each != 0))
  column_compressed(unlist(held), cumsum(c(0L, lengths(held, FALSE))), unlist(Map(`[`, columns, held)),
                    c(length(columns[[1]]), length(columns)))
}

# The row and the column of each value that a sparse matrix holds.
entry_rows <- function(values) values@i + 1L
entry_columns <- function(values) rep.int(seq_len(ncol(values)), diff(values@p))

with_entries <- function(values, entries) {
  values@x <- as.numeric(entries)
  values
}

times_rows <- function(values, by_record) {
  if (isTRUE(all(by_record == 1))) values else with_entries(values, values@x * by_record[entry_rows(values)])
}

# Each value times its group's entry in a groups x variables matrix.
times_groups <- function(d, values, by_group) {
  with_entries(values, values@x * by_group[d$codes[entry_rows(values)] + (entry_columns(values) - 1L) * d$count])
}

# The slots are filled in directly: Matrix's constructors sort and check what is in order already.
column_compressed <- function(rows, starts, entries, dims) {
  values <- methods::new(methods::getClass("dgCMatrix", where = asNamespace("Matrix")))
  values@i <- as.integer(rows) - 1L
  values@p <- starts
  values@Dim <- as.integer(dims)
  with_entries(values, entries)
}

# count x records: each record's `value`, in the row of its code.
adder <- function(codes, count, value) {
  if (length(value) != length(codes)) value <- rep_len(value, length(codes))
  column_compressed(codes, 0:length(codes), value, c(count, length(codes)))
}

add_up <- function(values, codes, count, value) unname(as.matrix(adder(codes, count, value) %*% values))

in_cells <- function(d, values) add_up(values, d$cell, d$cells, d$weight)

weighted_sums <- function(d, values) add_up(values, d$codes, d$count, copied(d$weight, d[["copies"]]))

# Counts, or twelfths of a year, which are made exact.
plain_sums <- function(d, values) round(12 * add_up(values, d$codes, d$count, d[["copies"]] %||% 1)) / 12

# The same domains and cells over other records, such as births.
records_of <- function(d, woman) {
  d[c("codes", "cell", "weight")] <- lapply(d[c("codes", "cell", "weight")], `[`, woman)
  d
}

has_reports <- function(data, d) d$by %in% vapply(data$groupings, `[[`, "", "by")

zero_if_na <- function(values) replace(values, is.na(values), 0)

by_group <- function(d, coefficients) {
  if (is.matrix(coefficients)) coefficients else outer(rep(1, d$count), coefficients)
}

# As ratios(), but one cluster gives no standard error: its residuals sum to zero.
cell_ratios <- function(d, top, bottom) {
  fit <- ratios(d, top, bottom)
  fit$se[fit$clusters < 2] <- NA
  c(fit, list(top = top, bottom = matrix(bottom, nrow(top), ncol(top))))
}

# A weighted sum of the ratios in `fit`. One with no denominator adds nothing.
sum_of_ratios <- function(d, fit, coefficients) {
  coefficients <- by_group(d, coefficients) * (fit$denominator > 0)
  used <- coefficients != 0
  scores <- cbind(rowSums(fit$scores * at_cells(d, coefficients)))
  bottom <- cbind(rowSums(fit$bottom * at_cells(d, used)))
  se <- sqrt(pmax(design_variance(d, scores), 0))
  list(estimate = cbind(ifelse(rowSums(used) > 0, rowSums(coefficients * zero_if_na(fit$estimate)), NA)),
       se = replace(se, rowSums(used & fit$clusters > 1) == 0, NA), scores = scores,
       denominator = group_sums(d, bottom),
       df = degrees_of_freedom(d, bottom), clusters = group_sums(d, bottom > 0))
}

# Matrix's own subtraction sorts the entries again, which is slow.
sparse_difference <- function(a, b) {
  if (identical(a@p, b@p) && identical(a@i, b@i)) return(with_entries(a, a@x - b@x))
  columns <- ncol(a)
  cbind(a, b) %*% sparse_tally(seq_len(2 * columns), seq_len(columns), 2 * columns, columns,
                               rep(c(1, -1), each = columns))
}

# Each record's linearised part in the ratios of `fit`.
record_scores <- function(d, fit, top, bottom) {
  residuals <- sparse_difference(top, times_groups(d, bottom, zero_if_na(fit$estimate)))
  times_groups(d, residuals, ifelse(fit$denominator > 0, 1 / fit$denominator, 0))
}

# DEFT. The simple random sample is of the records that `among` holds, or of all the group's.
design_effects <- function(d, fit, scores, among = NULL) {
  among <- if (is.null(among)) matrix(1, nrow(scores), 1) else with_entries(among, among@x > 0)
  mean_weight <- weighted_sums(d, among) / (plain_sums(d, among) - 1)
  simple <- c(mean_weight) * weighted_sums(d, scores^2)
  # Records that all share one rate leave only rounding noise to divide by.
  ifelse(is.finite(simple) & simple > 1e-14 * fit$estimate^2, fit$se / sqrt(simple), NA)
}

ratio_flags <- function(fit, settings, n = NULL, limits = NULL) {
  known <- !is.na(fit$estimate)
  flags(flag_if(!known, "no-exposure"), if (!is.null(n)) size_flag(ifelse(known, n, Inf), limits),
        flag_if(known & is.na(fit$se), "one-cluster"), cluster_flag(fit$clusters, settings))
}

# Rows of the estimates in `fit`, with their errors and limits.
design_rows <- function(d, measure, term, method, fit, scale, settings, n, flags, span = 1, ...) {
  limits <- design_limits(fit$estimate, fit$se, fit$df, scale, settings, base = n, span = span)
  rows(d, measure, term, method, fit$estimate, fit$se, limits, n, flags, ...)
}

# Means or shares of `top` among `women`, with their DEFT and, if it is named, their weighted `base`.
mean_rows <- function(d, measure, base, terms, method, top, women, factor, scale, settings, scenario = "") {
  bottom <- times_rows(women, factor)
  fit <- cell_ratios(d, in_cells(d, top), in_cells(d, bottom))
  n <- plain_sums(d, women)
  marks <- ratio_flags(fit, settings, n, settings$limits$women)
  deft <- design_effects(d, fit, record_scores(d, fit, top, bottom), women)
  list(design_rows(d, measure, terms, method, fit, scale, settings, n, marks, scenario = scenario),
       rows(d, paste0(measure, "_deft"), terms, method, deft, n = n, flags = marks, scenario = scenario),
       if (!is.null(base)) rows(d, base, terms, "total", fit$denominator, n = n, scenario = scenario,
                                r_function = "sum"))
}
