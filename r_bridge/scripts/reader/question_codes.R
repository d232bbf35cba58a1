# The standard questions in the files of DHS, MICS and IPUMS-DHS. Labels serve files that have no codes.

NO_ANSWER <- c(
  "missing", "unknown", "inconsistent", "don.?t know", "does.?n.?t know", "dk", "no response", "no answer", "refused",
  "not stated", "non.?numeric.*", "niu( .*)?", "not in universe", "not applicable", "not asked", "flagged.*",
  "not a de.?jure resident", "manquante?", "ne sait pas", "nsp", "non.r[e\u00e9]ponse", "incoh[e\u00e9]rente?",
  "no sabe", "ns", "sin respuesta", "inconsistente"
)

is_special <- function(labels) grepl(sprintf("^(%s)$", paste(NO_ANSWER, collapse = "|")), comparable(labels))

is_outside <- function(labels) grepl("^(niu|not in universe|not asked|not applicable)", comparable(labels))

was_asked <- function(column) {
  found <- categories(column)
  found$codes %in% which(!is_outside(found$names))
}

# The name of the entry that lists the cell. A column in which nothing is recognised has codes of its own.
answer_named <- function(column, entries, other = NA_character_) {
  found <- categories(column)
  answer <- as.character(ifelse(is_outside(found$names), NA, other))
  for (name in names(entries)) answer[is_listed(found, entries[[name]])] <- name
  if (!any(answer %in% names(entries))) answer[] <- NA
  answer[found$codes]
}

yes_no <- function(column, yes = list(1, "yes"), no = list(0, "no", "no or unsure", "no/unsure")) {
  as.numeric(answer_named(column, list(no = no, yes = yes)) == "yes")
}

count_in <- function(column, below = 90, other = NA_real_) {
  found <- categories(column)
  number <- if (is.numeric(found$values)) found$values else strict_numbers(sub(".*[^0-9].*", "", comparable(found$values)))
  answer <- ifelse((number >= 0 & number < below) %in% TRUE & !is_special(found$names), number, other)
  as.numeric(replace(answer, is_outside(found$names), NA))[found$codes]
}

column_rule <- function(columns, read) list(columns = columns, read = function(loaded) do.call(read, unname(loaded)))

months_in <- function(column) count_in(column, 900)

wanted_in <- function(column) {
  answer_named(column, list(then = list(1, "then"), later = list(2, "later"), not_at_all = list(3, "not at all", "no more")), "missing")
}

PROGRAMME_QUESTIONS <- list(
  DHS = list(
    marital_status = column_rule("v501", function(v501) answer_named(v501, list(
      never_married = list(0, "never in union", "never married"), married = list(1, "married"),
      living_together = list(2, "living with partner", "living together"), widowed = list(3, "widowed"),
      divorced = list(4, "divorced"), separated = list(5, "no longer living together/separated", "not living together")
    ))),
    age_at_marriage = column_rule("v511", count_in),
    ever_born = column_rule("v201", count_in),
    living_children = column_rule("v218", count_in),
    pregnant = column_rule("v213", yes_no),
    months_pregnant = column_rule("v214", count_in),
    pregnancy_wanted = column_rule("v225", wanted_in),
    pregnancy_loss = column_rule("v245", function(v245) as.numeric(count_in(v245) > 0)),
    amenorrhoeic = column_rule("v405", yes_no),
    abstaining = column_rule("v406", yes_no),
    periods_stopped = column_rule("v226", function(v226) {
      months <- count_in(v226, 997)
      in_words <- yes_no(v226, list("in menopause", "before last birth", "before last pregnancy", "never menstruated"),
                         list(997, 998, 999, "inconsistent", "don't know", "missing"))
      ifelse(is.na(months), in_words, as.numeric(months >= 6))
    }),
    wish = column_rule("v605", function(v605) answer_named(v605, list(
      soon = list(1, "wants within 2 years"), later = list(2, "wants after 2+ years"),
      unsure_when = list(3, "wants, unsure timing"), undecided = list(4, "undecided"), no_more = list(5, "wants no more"),
      sterilised = list(6, "sterilized (respondent or partner)", "sterilized"), infecund = list(7, "declared infecund")
    ), "missing")),
    ideal_children = column_rule("v613", function(v613) count_in(v613, other = Inf)),
    alive = column_rule("b5_??", yes_no),
    months_lived = column_rule(c("b7_??", "b6_??"), function(b7, b6) months_in(b7) + 6 * months_in(b6) %in% 300:399),
    months_lived = column_rule("b7_??", months_in),
    months_ago = column_rule("b19_??", months_in),
    interval = column_rule("b11_??", months_in),
    birth_wanted = column_rule("m10_??", wanted_in)
  ),
  MICS = list(
    marital_status = column_rule(c("mstatus", "ma1", "ma6"), function(mstatus, ma1, ma6) {
      now <- answer_named(ma1, list(married = 1, living_together = 2))
      status <- ifelse(is.na(now), answer_named(ma6, list(widowed = 1, divorced = 2, separated = 3)), now)
      replace(status, matches(mstatus, 3), "never_married")
    }),
    age_at_marriage = column_rule("wagem", count_in),
    ever_born = column_rule("ceb", count_in),
    living_children = column_rule("csurv", count_in),
    pregnant = column_rule("cp1", function(cp1) yes_no(cp1, list(1, "yes", "oui", "s\u00ed", "si"), list(2, 8, "no", "non", "dk", "unsure or dk"))),
    alive = column_rule("bh5", function(bh5) yes_no(bh5, list(1, "yes", "oui", "s\u00ed", "si"), list(2, "no", "non"))),
    months_lived = column_rule(c("bh9u", "bh9n"), function(bh9u, bh9n) {
      unit <- answer_named(bh9u, list(days = 1, months = 2, years = 3))
      number <- count_in(bh9n)
      ifelse(unit == "days", number %/% 30, ifelse(unit == "years", 12 * number + 6, number))
    })
  ),
  "IPUMS-DHS" = list(
    marital_status = column_rule("marstat", function(marstat) answer_named(marstat, list(
      never_married = "never married", married = "married", living_together = "living together", widowed = "widowed",
      divorced = "divorced", separated = "separated/not living together"
    ))),
    age_at_marriage = column_rule("agefrstmar", count_in),
    ever_born = column_rule("cheb", count_in),
    living_children = column_rule("chebalive", count_in),
    pregnant = column_rule("pregnant", yes_no),
    ideal_children = column_rule("idealkid", function(idealkid) replace(count_in(idealkid, other = Inf), matches(idealkid, 99), NA)),
    alive = column_rule("kidalive_??", yes_no),
    months_lived = column_rule("kidagediedimp_??", months_in),
    months_ago = column_rule("kidcuragemo_??", months_in)
  )
)
