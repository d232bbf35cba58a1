# The TFR by calendar year, recomputed from dates.

include("trends/schedules.R")
include("trends/folders.R")
include("trends/change.R")

# svyglm takes a row for each cluster, year and age. It fits the whole sample, up to this many.
MOST_RECORDS_FOR_SVYGLM <- 40000

recompute_years <- function(data, settings) list(yearly_rows(data, settings), current_rows(data, settings))

calendar_years <- function(data, settings) {
  last <- max(data$women$interview) + data$calendar_offset
  years <- 1900 + (last - 1) %/% 12 - rev(seq_len(settings$trends$years))
  years[12 * (years - 1900) + 1 >= last - (data[["history_months"]] %||% Inf)]
}

# Births (women x columns), and woman-years for each kind of woman. Columns run through the ages of each year.
yearly_tallies <- function(data, years, edges) {
  women <- data$women
  ages <- length(edges) - 1
  januaries <- 12 * (years - 1900) + 1 - data$calendar_offset
  stop <- pmin(women$interview, max(januaries) + 12)
  kinds <- ranked(women$born * 1e5 + stop)
  first <- match(seq_along(kinds$values), kinds$codes)
  lived <- do.call(cbind, lapply(januaries, function(january) {
    count_woman_years(women$born[first], rep(january, length(first)), pmin(stop[first], january + 12), edges)
  }))
  births <- rows_of(data$births[c("mother", "date")], which(data$births$date >= januaries[1] &
                                                             data$births$date < stop[data$births$mother]))
  age <- findInterval((births$date - women$born[births$mother]) %/% 12, edges)
  column <- ifelse(age >= 1 & age <= ages, (findInterval(births$date, januaries) - 1) * ages + age, NA)
  list(births = sparse_tally(births$mother, column, nrow(women), ncol(lived)), kind = kinds$codes,
       lived = sparse_tally(c(row(lived)), c(col(lived)), nrow(lived), ncol(lived), lived),
       year = rep(seq_along(years), each = ages), age = rep(seq_len(ages), length(years)))
}

yearly_rows <- function(data, settings) {
  years <- calendar_years(data, settings)
  if (length(years) == 0) return(NULL)
  edges <- five_year_edges(settings)
  tallies <- yearly_tallies(data, years, edges)
  ends <- rev(years[length(years)] - 5 * (seq_len(length(years) %/% 5) - 1))
  within <- cbind(diag(length(years)), outer(years, ends, function(year, end) year <= end & year > end - 5))
  means <- sweep(within, 2, colSums(within), "/")
  of_span <- within[tallies$year, , drop = FALSE]

  each_grouping(data, function(d) {
    exposure <- function(codes, count, weight) {
      Matrix::sparseMatrix(codes, tallies$kind, x = weight, dims = c(count, nrow(tallies$lived))) %*% tallies$lived
    }
    births <- adder(d$cell, d$cells, d$weight) %*% tallies$births
    lived <- exposure(d$cell, d$cells, d$weight * all_women_factor(data, d))
    fit <- fit_groups(data, d, births, lived, tallies, diff(edges), means)
    twelfths <- round(12 * as.matrix(exposure(d$codes, d$count, rep(1, length(d$codes)))))
    bottom <- as.matrix(lived %*% of_span)
    fit <- c(fit, list(df = degrees_of_freedom(d, bottom), clusters = group_sums(d, bottom > 0)))
    fit$se[is.na(fit$estimate) | fit$clusters < 2] <- NA

    known <- !is.na(fit$estimate)
    ages_seen <- function(columns) colSums(rowsum(t(twelfths) * columns, tallies$age) > 0)
    mean_cell <- (twelfths %*% of_span) / (12 * matrix(apply(of_span, 2, ages_seen), d$count))
    has_empty_year <- (t(rowsum(t(twelfths), tallies$year)) == 0) %*% within > 0
    marks <- flags(flag_if(!known & has_empty_year, "no-exposure"), flag_if(!known & !has_empty_year, "not-estimable"),
                   size_flag(ifelse(known, mean_cell, Inf), settings$limits$woman_years),
                   flag_if(known & is.na(fit$se), "one-cluster"), cluster_flag(fit$clusters, settings),
                   flag_if(known & ages_seen(1) < length(edges) - 1, "incomplete"))
    design_rows(d, rep(c("tfr", "period_tfr"), c(length(years), length(ends))), "", "poisson", fit, "log", settings,
                twelfths %*% of_span / 12, marks, span = diff(range(edges)),
                scenario = c(years, sprintf("%d-%d", ends - 4, ends)), r_function = fit$r_function)
  })
}

# Each group's means of yearly TFRs (groups x spans), with their standard errors.
fit_groups <- function(data, d, births, lived, tallies, widths, means) {
  by_svyglm <- d$by == "" && length(lived@x) <= MOST_RECORDS_FOR_SVYGLM && d$by_survey && ncol(means) > 1
  births <- Matrix::t(births)
  lived <- Matrix::t(lived)
  estimate <- se <- matrix(NA_real_, d$count, ncol(means))
  scores <- matrix(0, d$cells, ncol(means))
  cells_of <- split(seq_len(d$cells), as_factor(d$cell_group, d$count))
  for (group in seq_len(d$count)) {
    cells <- cells_of[[group]]
    own <- list(births = births[, cells, drop = FALSE], lived = lived[, cells, drop = FALSE])
    fit <- fit_years(Matrix::rowSums(own$births), Matrix::rowSums(own$lived), tallies, widths)
    estimate[group, ] <- ifelse(is.na(fit$tfr) %*% means > 0, NA, zero_if_na(fit$tfr) %*% means)
    influence <- fit$influence %*% means
    scores[cells, ] <- as.matrix(Matrix::crossprod(own$births, influence) - Matrix::crossprod(own$lived, fit$rates * influence))
    if (by_svyglm && isTRUE(all(fit$tfr > 0)) && length(cells) >= 30) {
      return(by_survey_glm(data, d, own, fit, tallies, widths, means))
    }
  }
  list(estimate = estimate, se = sqrt(pmax(design_variance(d, scores), 0)), r_function = "glm.fit")
}

# From one group's totals. Years and ages with no births have the rate 0, and stay out of the model.
fit_years <- function(births, lived, tallies, widths) {
  year <- tallies$year
  fitted <- year %in% year[births > 0] & tallies$age %in% tallies$age[births > 0]
  rates <- numeric(length(births))
  influence <- matrix(0, length(births), max(year))
  if (!any(fitted)) return(list(tfr = ifelse(c(rowsum(lived, year)) > 0, 0, NA), rates = rates, influence = influence))
  if (!has_maximum(births[fitted], lived[fitted], year[fitted], tallies$age[fitted])) {
    return(list(tfr = rep(NA_real_, max(year)), rates = rates, influence = influence))
  }
  terms <- 1 * cbind(outer(year, unique(year[fitted]), "=="), outer(tallies$age, unique(tallies$age[fitted])[-1], "=="))
  seen <- fitted & lived > 0
  x <- terms[seen, , drop = FALSE]
  scale <- sum(lived)
  model <- glm.fit(x, births[seen] / lived[seen], lived[seen] / scale, family = quasipoisson(), intercept = FALSE,
                   control = list(epsilon = 1e-14, maxit = 50))
  effects <- model$coefficients
  # glm.fit judges by the deviance, which settles long before the last digits of the effects do.
  for (step in 1:3) {
    expected <- lived[seen] * c(exp(x %*% effects))
    information <- crossprod(x, expected * x)
    effects <- effects + c(solve(information, crossprod(x, births[seen] - expected)))
  }
  rates <- c(exp(terms %*% effects)) * fitted
  gradient <- rowsum(widths[tallies$age] * rates * terms, year)
  is_known <- c(rowsum(lived * (tallies$age %in% tallies$age[fitted]), year)) > 0
  list(tfr = ifelse(is_known, c(rowsum(widths[tallies$age] * rates, year)), NA), rates = rates, effects = effects,
       influence = (terms * fitted) %*% solve(information, t(gradient)), terms = terms, fitted = fitted)
}

# The likelihood has a maximum only if births lead from each year, by way of ages, to every other.
has_maximum <- function(births, lived, year, age) {
  leads <- tapply(births > 0, list(year, age), any) %*% tapply(lived > 0, list(age, year), any) > 0
  for (step in 1:5) leads <- leads %*% leads > 0
  all(leads)
}

# The whole sample's fit by the survey package, on totals by cluster, year and age.
by_survey_glm <- function(data, d, own, fit, tallies, widths, means) {
  at <- cbind(entry_rows(own$lived), entry_columns(own$lived))
  at <- at[fit$fitted[at[, 1]], , drop = FALSE]
  # A cluster with none of these women stays in the design, by a record of no weight.
  empty <- setdiff(seq_along(data$cluster_stratum), d$cell_cluster[at[, 2]])
  cluster <- c(d$cell_cluster[at[, 2]], empty)
  scale <- mean(own$lived@x)
  records <- data.frame(births = c(own$births[at] / scale, 0 * empty), years = c(own$lived[at] / scale, 0 * empty + 1),
                        cluster, stratum = data$cluster_stratum[cluster])
  names <- paste0("b", seq_along(fit$effects))
  records[names] <- as.data.frame(fit$terms[c(at[, 1], rep(at[1, 1], length(empty))), , drop = FALSE])
  options(survey.lonely.psu = "adjust")
  design <- survey::svydesign(~cluster, strata = ~stratum, weights = rep(1, nrow(records)), data = records, check.strata = FALSE)
  if (length(empty) > 0) design <- design[seq_len(nrow(at)), ]
  formula <- reformulate(c(names, "offset(log(years))"), "births", intercept = FALSE)
  model <- do.call(survey::svyglm, list(formula, quote(design), family = quasipoisson(), start = unname(fit$effects)))
  tfr_of <- function(year) {
    columns <- which(fit$fitted & tallies$year == year)
    effects <- vapply(columns, function(column) paste(names[fit$terms[column, ] == 1], collapse = " + "), "")
    str2lang(paste0(widths[tallies$age[columns]], " * exp(", effects, ")", collapse = " + "))
  }
  tfr <- survey::svycontrast(model, setNames(lapply(seq_len(nrow(means)), tfr_of), seq_len(nrow(means))))
  list(estimate = rbind(c(coef(tfr) %*% means)), se = rbind(sqrt(diag(t(means) %*% vcov(tfr) %*% means))),
       r_function = "survey::svyglm")
}

current_rows <- function(data, settings) {
  settings <- with_recorded_window(data, settings)
  if (is.null(settings)) return(NULL)
  edges <- rate_edges(settings)
  schedule_of <- scheduler(data, settings, edges)
  each_grouping(data, function(d) {
    side <- schedule_of(d$grouping)$total(edges, settings)
    side_rows(d, "current_tfr", "", "ratio", side, "", "rowsum")
  })
}
