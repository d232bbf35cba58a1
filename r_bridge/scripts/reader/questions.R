# The questionnaire's other columns. An answer is a number, and NA where it is unknown or was not asked.
# The answer to a question with categories is the category's name.

OF_BIRTHS <- c("alive", "months_lived", "months_ago", "interval", "birth_wanted")
YES_OR_NO <- c("pregnant", "pregnancy_loss", "amenorrhoeic", "abstaining", "periods_stopped", "alive")
QUESTIONS_OF <- list(
  rates = c("pregnant", "ever_born", "ideal_children", "alive", "months_lived"),
  history = c("ever_born", "living_children", "alive", "months_ago", "interval"),
  nuptiality = c("marital_status", "age_at_marriage"),
  childbearing = c("ever_born", "pregnant", "pregnancy_loss", "amenorrhoeic", "abstaining", "periods_stopped", "months_ago"),
  preferences = c("ever_born", "living_children", "pregnant", "months_pregnant", "pregnancy_wanted", "wish",
                  "marital_status", "ideal_children", "alive", "months_ago", "birth_wanted")
)
# No true answer reaches these.
FIRST_SPECIAL <- c(age_at_marriage = 90, ever_born = 90, living_children = 90, ideal_children = 90,
                   months_lived = 900, months_ago = 900, interval = 900, months_pregnant = 12)
RESERVED_CODES <- c(outer(10^(2:6), 1:6, `-`))

is_asked_for <- function(analysis, settings) length(settings$choices$only) == 0 | analysis %in% unlist(settings$choices$only)

# Each question's rule: the `columns` that it needs, and a function to `read` them.
question_rules <- function(layout, settings) {
  has <- function(name, of_births) {
    if (!of_births) return(has_column(layout$source, name))
    if (!is.null(layout$births_source)) return(has_column(layout$births_source, without_number(name)))
    length(layout$slots) > 0 && length(numbered_columns(layout$source, name)) > 0
  }
  known <- PROGRAMME_QUESTIONS[[layout$programme$name %||% "none"]]
  wanted <- unique(unlist(QUESTIONS_OF[is_asked_for(names(QUESTIONS_OF), settings)]))
  rules <- lapply(setNames(nm = wanted), function(question) {
    stated <- settings$survey$questions[[question]]
    if (!is.null(stated)) return(stated_rule(question, stated, settings))
    Find(function(rule) all(vapply(rule$columns, has, TRUE, question %in% OF_BIRTHS)), known[names(known) == question])
  })
  if (is.null(rules[["ideal_children"]])) rules$months_lived <- NULL
  Filter(Negate(is.null), rules)
}

stated_rule <- function(question, stated, settings) {
  if (length(stated) == 0 || identical(stated, "")) return(NULL)
  missing <- settings$survey$missing
  read <- function(columns) {
    if (!is.list(stated)) {
      answer <- stated_values(stated, columns, missing)
      if (question == "ideal_children") answer[is.na(answer) & Reduce(`&`, lapply(columns, was_asked))] <- Inf
      return(answer)
    }
    answer <- ifelse(Reduce(`|`, lapply(columns, was_asked)) & question != "marital_status", "missing", NA)
    for (name in rev(names(stated))) answer[stated_values(stated[[name]], columns, missing) %in% 1] <- name
    answer
  }
  list(columns = condition_columns(stated), read = read)
}

own_texts <- function(settings) {
  if (is_asked_for("indicators", settings)) lapply(settings[["indicators"]], `[`, c("share", "mean", "among"))
}

columns_of_rules <- function(rules) unique(unlist(lapply(rules, `[[`, "columns")))

question_columns <- function(source, layout, settings) {
  rules <- question_rules(layout, settings)
  of_births <- names(rules) %in% OF_BIRTHS
  unname(c(columns_of_rules(rules[!of_births]), columns_beside(columns_of_rules(rules[of_births]), layout),
           condition_columns(unlist(own_texts(settings)))))
}

columns_beside <- function(patterns, layout) {
  if (is.null(layout$births_source)) unlist(lapply(patterns, numbered_columns, source = layout$source))
}

read_questions <- function(data, layout, settings) {
  rules <- question_rules(layout, settings)
  of_births <- names(rules) %in% OF_BIRTHS
  data$questions <- answers_of(rules[!of_births], data$columns)
  if (!is.null(data$births) && any(of_births)) {
    patterns <- setNames(nm = columns_of_rules(rules[of_births]))
    columns <- if (is.null(layout$births_source)) lapply(patterns, in_order_of_births, data, layout) else
      setNames(lapply(layout$births_source$read(without_number(patterns)), keep_rows, data$births$origin), patterns)
    answers <- answers_of(rules[of_births], columns)
    data$births[names(answers)] <- answers
  }
  if (is_asked_for("indicators", settings)) data$indicators <- lapply(settings[["indicators"]], own_values, data$columns, settings)
  if (is_asked_for("rates", settings) && !is_stated(settings$where)) data$members <- read_members(data, layout, settings)
  data
}

# Each woman's value of an office's own indicator, and NA outside its denominator.
own_values <- function(own, columns, settings) {
  missing <- c(as.list(settings$survey$missing), as.list(own$missing))
  values <- stated_values(if (is_stated(own$share)) own$share else own$mean, columns, missing)
  if (is_stated(own$among)) replace(values, !stated_values(own$among, columns, missing) %in% 1, NA) else values
}

without_number <- function(pattern) sub("_[?][?]$", "", pattern)

# One column for all births, from the columns beside their mothers. m10_1 belongs with b3_01.
in_order_of_births <- function(pattern, data, layout) {
  names <- numbered_columns(layout$source, pattern)
  at <- match(sub("^0+", "", vapply(layout$slots, `[[`, "", "key")), sub("^#0*", "", names(names)))
  cells <- rep(NA, nrow(data$births))
  in_slot <- split(seq_along(cells), as_factor(data$births$origin, length(at)))
  for (slot in which(!is.na(at))) {
    own <- data$columns[[names[[at[slot]]]]]$cells[data$births$mother[in_slot[[slot]]]]
    if (!all(is.na(own))) cells[in_slot[[slot]]] <- own
  }
  replace(data$columns[[names[[1]]]], "cells", list(if (is.logical(cells)) as.numeric(cells) else cells))
}

# A question that nobody answered is dropped.
answers_of <- function(rules, columns) {
  answers <- Map(function(question, rule) {
    answer <- rule$read(columns[rule$columns])
    if (!question %in% names(FIRST_SPECIAL)) return(answer)
    special <- which(answer < 0 | answer >= FIRST_SPECIAL[[question]])
    floor(replace(answer, special, if (question == "ideal_children") Inf else NA))
  }, names(rules), rules)
  lapply(Filter(function(answer) any(if (is.character(answer)) !is.na(answer) else is.finite(answer)), answers), compact)
}

# A user's condition or amount. Special codes are blank, but for those that it tests for by name.
stated_values <- function(text, columns, missing) {
  tree <- parse_expression(text)
  tested <- function(node, name) {
    own <- identical(node[["operator"]], "in") || identical(node[["operator"]], "=")
    own <- own && any(vapply(node$parts, function(part) identical(part[["column"]], name), TRUE))
    c(if (own) lapply(node$parts, `[[`, "constant"), do.call(c, lapply(node[["parts"]], tested, name)))
  }
  usable <- lapply(setNames(nm = condition_columns(text)), function(name) {
    column <- columns[[name]]
    found <- categories(column)
    named <- Filter(length, tested(tree, name))
    special <- (is_special(found$names) | is_listed(found, missing)) & !is_listed(found, named)
    if (length(named) == 0) special <- special | (found$values %in% RESERVED_CODES & !grepl("^[0-9]", found$names))
    column$cells[found$codes %in% which(special)] <- NA
    column
  })
  as.numeric(evaluated(tree, usable))
}
