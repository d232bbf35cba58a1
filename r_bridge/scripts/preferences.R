# The wish for more children, the ideal family, and whether births were wanted.

COUNTS <- c(0:5, "6+")

family_sizes <- function(x) spans(x[["living_children"]] + x[["pregnant"]], 0:6, c(0:5, Inf), paste(COUNTS, "living"))

recompute_preferences <- function(data, settings) {
  women <- woman_records(data)
  if (!is.null(women[["ideal_children"]])) {
    women$ideal <- ifelse(is.infinite(women$ideal_children), "non_numeric", COUNTS[pmin(women$ideal_children, 6) + 1])
  }
  wishes <- tabulated(women, ~ age >= 15 & age <= 49 & married, list(
    wish_for_children = distribution(~wish, c("soon", "later", "unsure_when", "undecided", "no_more", "sterilised",
                                              "infecund", "missing"))
  ))
  no_more <- tabulated(women, ~ age >= 15 & age <= 49 & married, list(wants_no_more = share_of(~ wish %in% c("no_more", "sterilised"))))
  ideals <- tabulated(women, ~ age >= 15 & age <= 49, list(ideal_children_share = distribution(~ideal, c(COUNTS, "non_numeric"))))
  numeric <- tabulated(women, ~ age >= 15 & age <= 49 & is.finite(ideal_children), list(ideal_children = mean_of(~ideal_children)))
  of_married <- tabulated(women, ~ age >= 15 & age <= 49 & is.finite(ideal_children) & married,
                          list(married_ideal_children = mean_of(~ideal_children)))
  planning <- tabulated(conceptions(data, women), ~ age >= 15 & age <= 49,
                        list(planning_status = distribution(~birth_wanted, c("then", "later", "not_at_all", "missing"))))
  bind_rows(
    indicator_rows(data, settings, wishes, "women_asked_wish", family_sizes, "none"),
    indicator_rows(data, settings, no_more, "married_women", family_sizes, "parts"),
    indicator_rows(data, settings, ideals, "women_asked_ideal", family_sizes, "none"),
    indicator_rows(data, settings, numeric, "women_with_ideal", function(x) c(family_sizes(x), five_year_parts(x$age))),
    indicator_rows(data, settings, of_married, "married_women_with_ideal", family_sizes, "none"),
    indicator_rows(data, settings, planning, "births_and_pregnancies", background = "none", function(x) c(
      spans(x$order, 1:4, c(1:3, Inf), paste("order", c(1:3, "4+"))),
      spans(x$age_at_birth, c(0, seq(20, 45, 5)), c(seq(19, 44, 5), Inf), c("<20", paste0(seq(20, 45, 5), "-", seq(24, 49, 5))))
    ))
  )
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
