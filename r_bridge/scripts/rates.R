# Fertility rates and their errors, recomputed from dates or counts with the survey package.

# women: born, interview, factor, weight, cluster, stratum. births: mother, date, female.
check_survey <- function(women, births, strata, all_clusters, edges, terms, months, last_year, life_table,
                         end = NULL, calendar_offset = 0) {
  window <- observation_window(women$interview, months, end, calendar_offset)
  births <- births_in_window(births, window)
  if (last_year) {
    age <- (women$interview - women$born) %/% 12
    years <- function(edges) count_by_age(seq_along(age), age, nrow(women), edges)
    births$age <- age[births$mother]
  } else {
    years <- function(edges) count_woman_years(women$born, window$start, window$stop, edges)
    births$age <- (births$date - women$born[births$mother]) %/% 12
  }
  values <- tallies(births, years(edges) * women$factor, years(c(15, 45)) * women$factor, edges)
  rbind(check_rates(values, women, strata, all_clusters, edges, terms, life_table),
        check_jackknife(values, women, edges))
}

# table: age (a group's first), women, births, daughters, stratum. Each row becomes its women again.
check_counts <- function(table, strata, edges, terms, life_table) {
  row <- rep(seq_len(nrow(table)), table$women)
  rank <- sequence(table$women)
  at <- match(table$stratum[row], strata$stratum)
  weight <- ifelse(is.finite(strata$population), strata$population / strata$clusters, 1)[at]
  women <- data.frame(weight = weight, cluster = seq_along(row), stratum = table$stratum[row])
  age <- table$age[row]
  mother <- which(rank <= table$births[row])
  births <- data.frame(mother = mother, age = age[mother], female = rank[mother] <= table$daughters[row][mother])
  years <- function(edges) count_by_age(seq_along(age), age, length(age), edges)
  values <- tallies(births, years(edges), years(c(15, 45)), edges)
  check_rates(values, women, strata, sum(strata$clusters), edges, terms, life_table)
}

# Columns b1.., d1.. and f1.. are births, daughters and woman-years by age; b0 and f0 serve the GFR.
tallies <- function(births, years, gfr_years, edges) {
  women <- nrow(years)
  daughters <- rows_of(births, which(births$female))
  values <- cbind(count_by_age(births$mother, births$age, women, edges),
                  count_by_age(daughters$mother, daughters$age, women, edges),
                  years, tabulate(births$mother, women), gfr_years)
  colnames(values) <- c(outer(seq_len(ncol(years)), c("b", "d", "f"), function(x, kind) paste0(kind, x)),
                        "b0", "f0")
  values
}

check_rates <- function(values, women, strata, all_clusters, edges, terms, life_table) {
  totals <- cluster_totals(values, women, strata)
  sums <- colSums(totals[colnames(values)])
  ages <- which(sums[paste0("f", seq_along(terms))] > 0)
  counted <- rbind(
    answer("exposure", c(terms, "15-44 (GFR)", ""), "total", "estimate",
           c(sums[paste0("f", c(seq_along(terms), 0))], sum(sums[paste0("f", ages)])), "rowsum"),
    answer("births", terms, "total", "estimate", sums[paste0("b", seq_along(terms))], "rowsum"),
    answer(c("women", "clusters"), "", "count", "estimate", c(nrow(women), length(unique(women$cluster))), "nrow")
  )
  design <- totals_design(totals, strata)
  estimated <- survey_totals(totals, strata, colnames(values), all_clusters)

  # The sum of coefficients * numerators / denominators over some age groups.
  check_sum <- function(measure, term, kind, groups, coefficients) {
    top <- paste0(kind, groups)
    bottom <- paste0("f", groups)
    if (length(groups) == 1 && !has_many_strata(design)) {
      fit <- survey::svyratio(reformulate(top), reformulate(bottom), design)
      r_function <- "survey::svyratio"
      scale <- coefficients
    } else {
      formula <- paste(sprintf("%.17g * %s / %s", coefficients, top, bottom), collapse = " + ")
      fit <- survey::svycontrast(estimated, str2lang(formula))
      r_function <- "survey::svycontrast"
      scale <- 1
    }
    estimate <- scale * c(coef(fit))
    mse <- max(scale^2 * c(vcov(fit)), 0)
    rate <- sums[top] / sums[bottom]
    v <- vcov(estimated)
    bias <- sum(coefficients * (rate * v[cbind(bottom, bottom)] - v[cbind(top, bottom)]) / sums[bottom]^2)
    influence <- values[, c(top, bottom), drop = FALSE] %*% (coefficients / sums[bottom] * c(rate^0, -rate))
    simple_variance <- sum(women$weight) * sum(women$weight * influence^2) / (nrow(women) - 1)
    rbind(
      answer_with_se(measure, term, "ratio", estimate, sqrt(mse), r_function),
      answer_with_se(measure, term, "corrected", estimate - bias, sqrt(max(mse - bias^2, 0)), "survey::svytotal"),
      answer(paste0(measure, c("_bias", "_mse", "_mse", "_deft")), term, c("ratio", "ratio", "corrected", "ratio"),
             "estimate", c(bias, mse, mse - bias^2, sqrt(mse / simple_variance)),
             c("survey::svytotal", r_function, "survey::svytotal", r_function))
    )
  }

  rows <- lapply(ages, function(x) check_sum("asfr", terms[x], "b", x, 1))
  if (sums["f0"] > 0) rows <- c(rows, list(check_sum("gfr", "", "b", 0, 1)))
  if (length(ages) > 0) {
    rows <- c(rows, list(check_sum("tfr", "", "b", ages, diff(edges)[ages]),
                         check_sum("grr", "", "d", ages, diff(edges)[ages]),
                         check_product_errors(estimated, ages, terms)))
    if (!is.null(life_table)) {
      lived <- tapply(life_table$lived, cut(life_table$age, edges, right = FALSE), sum)
      rows <- c(rows, list(check_sum("nrr", "", "d", ages, c(lived)[ages])))
    }
  }
  do.call(rbind, c(list(counted), rows))
}

check_product_errors <- function(estimated, ages, terms) {
  if (length(ages) < 2) return(NULL)
  rates <- setNames(lapply(sprintf("b%d / f%d", ages, ages), str2lang), ages)
  errors <- vcov(survey::svycontrast(estimated, rates))
  pairs <- which(upper.tri(errors), arr.ind = TRUE)
  answer("asfr_mpe", paste(terms[ages[pairs[, 1]]], "x", terms[ages[pairs[, 2]]]), "ratio", "estimate",
         errors[pairs], "survey::svycontrast")
}

check_jackknife <- function(values, women, edges) {
  totals <- rowsum(values * women$weight, women$cluster)
  groups <- seq_along(edges[-1])
  births <- totals[, paste0("b", groups), drop = FALSE]
  years <- totals[, paste0("f", groups), drop = FALSE]
  tfr <- function(births, years) sum((diff(edges) * births / years)[years > 0])
  whole <- tfr(colSums(births), colSums(years))
  k <- nrow(totals)
  if (k < 2) return(answer("tfr", "", "jackknife", "estimate", whole, "rowsum"))
  # as.svrepdesign would hold a clusters x clusters matrix, which a national sample cannot afford.
  all_births <- colSums(births)
  all_years <- colSums(years)
  without <- vapply(seq_len(k), function(j) tfr(all_births - births[j, ], all_years - years[j, ]), 0)
  variance <- survey::svrVar(without, scale = (k - 1) / k, rscales = rep(1, k), mse = TRUE, coef = whole)
  answer_with_se("tfr", "", "jackknife", whole, sqrt(c(variance)), "survey::svrVar")
}
