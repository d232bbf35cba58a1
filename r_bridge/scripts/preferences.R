# The wish for more children, the ideal family, and whether births were wanted.

COUNTS <- c(0:5, "6+")

family_sizes <- function(x) spans(x[["living_children"]] + x[["pregnant"]], 0:6, c(0:5, Inf), paste(COUNTS, "living"))

recompute_preferences <- function(data, settings) {
  women <- woman_records(data)
  if (!is.null(women[["ideal_children"]])) {
    women$ideal <- ifelse(is.infinite(women$ideal_children), "non_numeric", COUNTS[pmin(women$ideal_children, 6) + 1])
  }
  wishes <- c("soon", "later", "unsure_when", "undecided", "no_more", "sterilised", "infecund", "missing")
  # Each table holds a copy of its records, so they are made one at a time.
  table_rows <- function(among, measures, ..., records = women) {
    indicator_rows(data, settings, tabulated(records, among, measures), ...)
  }
  bind_rows(
    table_rows(~ age >= 15 & age <= 49 & married, list(wish_for_children = distribution(~wish, wishes)),
               "women_asked_wish", family_sizes, "none"),
    table_rows(~ age >= 15 & age <= 49 & married, list(wants_no_more = share_of(~ wish %in% c("no_more", "sterilised"))),
               "married_women", family_sizes, "parts"),
    table_rows(~ age >= 15 & age <= 49, list(ideal_children_share = distribution(~ideal, c(COUNTS, "non_numeric"))),
               "women_asked_ideal", family_sizes, "none"),
    table_rows(~ age >= 15 & age <= 49 & is.finite(ideal_children), list(ideal_children = mean_of(~ideal_children)),
               "women_with_ideal", function(x) c(family_sizes(x), five_year_parts(x$age))),
    table_rows(~ age >= 15 & age <= 49 & is.finite(ideal_children) & married,
               list(married_ideal_children = mean_of(~ideal_children)), "married_women_with_ideal", family_sizes, "none"),
    table_rows(~ age >= 15 & age <= 49,
               list(planning_status = distribution(~birth_wanted, c("then", "later", "not_at_all", "missing"))),
               "births_and_pregnancies", orders_and_ages, "none", records = conceptions(data, women))
  )
}

orders_and_ages <- function(x) {
  c(spans(x$order, 1:4, c(1:3, Inf), paste("order", c(1:3, "4+"))),
    spans(x$age_at_birth, c(0, seq(20, 45, 5)), c(seq(19, 44, 5), Inf), c("<20", paste0(seq(20, 45, 5), "-", seq(24, 49, 5)))))
}

# Births of the last five years, and current pregnancies as the births that they will be.
conceptions <- function(data, women) {
  women$ever_born <- women[["ever_born"]] %||% NA_real_
  births <- birth_records(data, women, 60)
  if (is.null(births[["birth_wanted"]])) return(NULL)
  births$order <- births$ever_born - births$later - births$twins_before
  births <- births[c("woman", "age", "order", "age_at_birth", "birth_wanted")]
  if (!all(c("pregnant", "pregnancy_wanted") %in% names(women))) return(births)
  at <- which(women$pregnant == 1)
  months <- women[["months_pregnant"]][at] %||% rep(NA, length(at))
  due <- data$women$interview[at] + 9 - replace(months, is.na(months), 5)
  expected <- list(at, women$age[at], women$ever_born[at] + 1, (due - data$women$born[at]) %/% 12, women$pregnancy_wanted[at])
  list2DF(Map(c, births, expected))
}
