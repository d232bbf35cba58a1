# Matrices of age misreporting. Rows are reported age groups, and columns are true ones.

# The paper's Table 1, in thousandths.
TABLE_1 <- rbind(c(992, 8, 0, 0, 0, 0), c(67, 923, 10, 0, 0, 0), c(2, 113, 868, 17, 0, 0),
                 c(0, 3, 145, 832, 21, 0), c(0, 0, 5, 182, 808, 4), c(0, 0, 1, 6, 173, 819))

# Named by scenario.
misreporting_matrices <- function(data, settings, ages) {
  matrices <- uniform_matrices(unique(c(1, settings$marital$rho)), ages$count)
  crossed <- crossed_ages(data, settings, ages)
  if (!is.null(crossed)) matrices$empirical <- row_shares(crossed)
  matrices[["matrix"]] <- given_matrix(settings, ages)
  matrices
}

uniform_matrices <- function(rho, groups) {
  uniform <- function(rho) {
    if (groups == 1) diag(1) else rho * diag(groups) + (1 - rho) / (groups - 1) * (1 - diag(groups))
  }
  setNames(lapply(rho, uniform), sprintf("rho=%.15g", rho))
}

given_matrix <- function(settings, ages) {
  given <- settings$marital[["matrix"]]
  if (identical(given, "verma")) TABLE_1 / 1000 else if (!is.null(given)) read_matrix(given, ages$count)
}

# An empty row is taken as correctly reported.
row_shares <- function(counts) proportions(counts + diag(rowSums(counts) == 0, nrow(counts)), 1)

# The matrix among the age groups that have women. Each row keeps its sum.
among <- function(mixing, seen) {
  kept <- mixing[seen, seen, drop = FALSE]
  row_shares(kept) * ifelse(rowSums(kept) > 0, rowSums(mixing)[seen], 1)
}

# Married mothers by reported and rebuilt age group, or NULL if no age can be rebuilt.
crossed_ages <- function(data, settings, ages) {
  women <- data$women
  if (data$kind != "survey" || is.null(women[["marriage"]]) || !data$first_births_known) return(NULL)
  first <- which(data$births$order == 1)
  mother <- data$births$mother[first]
  reported <- group_of_age(women$age[mother], ages)
  chosen <- which(women$married[mother] & reported > 0 & data$births$date[first] >= women$marriage[mother])
  if (length(chosen) == 0) return(NULL)
  first_birth <- data$births$date[first[chosen]]
  own <- rows_of(women[intersect(c("born", "marriage", "cohabitation", "interview"), names(women))], mother[chosen])
  years <- function(from, to) floor((to - from) / 12) + (settings$marital$rebuild == "midpoint") / 2
  between <- years(own$marriage, first_birth)
  gauna <- own[["cohabitation"]]
  by_gauna <- which(gauna >= own$marriage & gauna <= first_birth)
  between[by_gauna] <- (years(own$marriage, gauna) + years(gauna, first_birth))[by_gauna]
  rebuilt <- floor(years(own$born, own$marriage) + between + years(first_birth, own$interview))
  tally_by(1, reported[chosen], ages$count, findInterval(rebuilt, ages$edges, all.inside = TRUE), ages$count)
}

matrix_rows <- function(data, settings, ages) {
  sums <- function(shares, scenario, ...) {
    rows(WHOLE, "misreporting_sum", ages$labels, "share", colSums(shares), scenario = scenario, r_function = "colSums", ...)
  }
  given <- given_matrix(settings, ages)
  found <- list(if (!is.null(given)) sums(given, "matrix"))
  crossed <- crossed_ages(data, settings, ages)
  if (is.null(crossed)) return(found)
  n <- rowSums(crossed)
  list(found,
       rows(WHOLE, "misreporting", outer(ages$labels, ages$labels, paste, sep = " x "), "share", row_shares(crossed), n = n,
            flags = ifelse(n > 0, size_flag(n, settings$limits$women), "no-exposure"), scenario = "empirical",
            r_function = "tabulate"),
       sums(row_shares(crossed), "empirical", n = sum(n), flags = size_flag(min(n[n > 0]), settings$limits$women)))
}
