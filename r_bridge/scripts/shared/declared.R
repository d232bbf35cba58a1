# Shares and means over one denominator, for all groups.

# The answers, with age and marriage. Counts of children come from a whole history if the file does not state them.
woman_records <- function(data) {
  women <- c(list(woman = seq_len(nrow(data$women)), age = data$women$age), data$questions)
  births <- data[["births"]]
  if (!is.null(births) && is.null(data[["history_months"]])) {
    women$ever_born <- women[["ever_born"]] %||% tabulate(births$mother, nrow(data$women))
    if (!is.null(births[["alive"]])) {
      women$living_children <- women[["living_children"]] %||% c(sum_by(births$alive, births$mother, nrow(data$women)))
    }
  }
  status <- women[["marital_status"]]
  women$married <- data$women[["married"]] %||% if (!is.null(status)) status == "married" | status == "living_together"
  list2DF(women)
}

# The births of fewer than so many months ago, beside their mothers' answers. NULL if not all of them are known.
birth_records <- function(data, women, months) {
  births <- data[["births"]]
  if (is.null(births) || isTRUE(data[["history_months"]] < months - 1)) return(NULL)
  ago <- data$women$interview[births$mother] - births$date
  if (!is.null(births[["months_ago"]])) ago <- ifelse(is.na(births$months_ago), ago, births$months_ago)
  recent <- which(ago < months)
  mother <- births$mother[recent]
  records <- rows_of(women, mother)
  records$months_ago <- ago[recent]
  records$age_at_birth <- (births$date[recent] - data$women$born[mother]) %/% 12
  records$later <- tabulate(births$mother, nrow(women))[mother] - births$order[recent]
  records$twins_before <- (sequence(rle(births$mother * 4096 + births$date)$lengths) - 1)[recent]
  records$last_of_delivery <- records$later == 0 | births$date[recent + 1] != births$date[recent]
  records$birth_wanted <- births[["birth_wanted"]][recent]
  records
}

# One part for each span from a value in `low` to that in `high`.
spans <- function(values, low, high, names = paste0(low, "-", high)) {
  if (length(values) > 0) setNames(Map(function(from, to) values >= from & values <= to, low, high), names)
}

five_year_parts <- function(age) spans(age, seq(15, 45, 5), seq(19, 49, 5))

# What is measured: a formula over the records' columns. `unseen` is the category of the never-married.
share_of <- function(formula) list(formula = formula, method = "proportion", scale = "logit")
mean_of <- function(formula, scale = "log") list(formula = formula, method = "mean", scale = scale)
distribution <- function(formula, categories, unseen = NULL) c(share_of(formula), list(categories = categories, unseen = unseen))

# The records `among` that answered every question used, and their values. What lacks a column is dropped.
tabulated <- function(records, among, measures) {
  has_columns <- function(formula) all(all.vars(formula) %in% names(records))
  measures <- Filter(function(measure) has_columns(measure$formula), measures)
  if (!has_columns(among) || length(measures) == 0) return(NULL)
  used <- unique(unlist(lapply(measures, function(measure) all.vars(measure$formula))))
  records <- rows_of(records, which(eval(among[[2]], records) & complete.cases(records[used])))
  values <- lapply(measures, function(measure) {
    value <- eval(measure$formula[[2]], records)
    if (is.null(measure$categories)) value else outer(value, measure$categories, "==")
  })
  columns <- Map(function(name, measure) {
    category <- measure$categories %||% ""
    data.frame(name, category, method = measure$method, unseen = category %in% measure$unseen)
  }, names(measures), measures)
  list(records = records, values = do.call(cbind, unname(values)) + 0, columns = do.call(rbind, columns),
       scale = measures[[1]]$scale)
}

# `parts` is a function of the records. `background` says what the characteristics get: "none", "total" or "parts".
indicator_rows <- function(data, settings, table, base, parts = NULL, background = "total", all_women = FALSE, total = "") {
  if (is.null(table)) return(NULL)
  parts <- lapply(if (!is.null(parts)) parts(table$records), which)
  each_grouping(data, all = background != "none", function(d) {
    reported <- is_reported(data, d)
    factor <- if (all_women) all_women_factor(data, d) else rep(1, nrow(data$women))
    of_part <- function(term, at, deft = FALSE) part_rows(d, table, at, term, base, factor, deft, settings)
    list(of_part(total, seq_len(nrow(table$records)), reported),
         if (reported || background == "parts") Map(of_part, names(parts), parts))
  })
}

is_reported <- function(data, d) d$by %in% vapply(data$groupings, `[[`, "", "by")

part_rows <- function(d, table, at, term, base, factor, deft, settings) {
  if (length(at) == 0) return(NULL)
  woman <- table$records$woman[at]
  columns <- table$columns
  values <- table$values[at, , drop = FALSE]
  # The never-married are known only through the factors, whose own error the file does not give.
  inferred <- columns$unseen & any(factor != 1)
  values[, inferred] <- values[, inferred] + factor[woman] - 1
  fit <- ratios(d, cell_totals(d, values, woman), cell_totals(d, factor[woman], woman))
  n <- tabulate(d$codes[woman], d$count)
  fit$se[fit$clusters < 2] <- NA
  marks <- flags(flag_if(fit$clusters < 2, "one-cluster"), size_flag(n, settings$limits$women), cluster_flag(fit$clusters, settings))
  fit$se[, inferred] <- NA
  interviewed <- c(sum_by(d$weight[woman], d$codes[woman], d$count))
  mostly_inferred <- fit$denominator[, 1] > (2 + 1e-9) * interviewed
  fit$se[mostly_inferred, ] <- NA
  terms <- paste0(term, ifelse(nzchar(term) & nzchar(columns$category), ": ", ""), columns$category)
  limits <- design_limits(fit$estimate, fit$se, fit$df, table$scale, settings, base = n)
  list(
    rows(d, base, term, "total", fit$denominator[, 1], n = n, keep = n > 0, r_function = "sum"),
    rows(d, columns$name, terms, columns$method, fit$estimate, fit$se, limits, n, marks, keep = n > 0),
    if (deft) rows(d, paste0(columns$name, "_deft"), term, columns$method, simple_sample_ratio(d, fit, values, factor, woman),
                   n = n, keep = outer(n > 0 & !mostly_inferred, columns$category == "", `&`))
  )
}

# The standard error over that of a simple random sample of as many women.
simple_sample_ratio <- function(d, fit, values, factor, woman) {
  own <- sort(unique(woman))
  group <- d$codes[own]
  residuals <- rowsum(values - fit$estimate[d$codes[woman], , drop = FALSE] * factor[woman], woman)
  mean_weight <- c(sum_by(d$weight[own], group, d$count)) / (tabulate(group, d$count) - 1)
  variance <- mean_weight * sum_by(d$weight[own] * residuals^2, group, d$count) / fit$denominator^2
  ifelse(is.finite(variance) & variance > 1e-14 * fit$estimate^2, fit$se / sqrt(variance), NA)
}
