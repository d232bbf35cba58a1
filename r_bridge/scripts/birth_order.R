# Fertility by birth order: each group's schedules, their curves, and all that follows from them.

QUARTILES <- c(0.25, 0.5, 0.75)
SUMMARY <- c("c", "mean_age", "age_variance", "age_q1", "median_age", "age_q3")

include("birth_order/curves.R")
include("birth_order/search.R")
include("birth_order/fits.R")
include("birth_order/summaries.R")
include("birth_order/quantities.R")
include("birth_order/rows.R")
include("birth_order/cohort.R")
include("birth_order/period.R")

recompute_birth_order <- function(data, settings) {
  if (data$kind == "survey") cohort_rows(data, settings) else period_rows(data, settings)
}

# The model that the settings name for each of k orders.
wanted_models <- function(settings, k) {
  model <- settings$birth_order$model
  if (!is.list(model)) return(rep(model, k))
  vapply(as.character(seq_len(k)), function(order) model[[order]] %||% "auto", "", USE.NAMES = FALSE)
}

no_schedule <- function(group, reason) {
  rows(group, "tfr", "", c("observed", "selected"), c(NA, NA), flags = reason, r_function = "sum")
}
