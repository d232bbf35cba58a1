# The beta-geometric model of waits to first conception: the two samples, and each group's fits.

include("fecundability/likelihood.R")
include("fecundability/estimates.R")
include("fecundability/tests.R")

# `method` names a sample: "ml" holds the women who conceived, and "censored" keeps those still waiting.
recompute_sample <- function(data, settings, method) {
  sample <- if (data$kind == "survey") survey_sample(data, settings, method) else table_sample(data, settings, method)
  if (is.null(sample)) return(NULL)
  sample$removed_by <- first_rule(sample$rules, length(sample$wait))
  terms <- if (!is.null(sample[["age"]])) marriage_terms(settings$fecundability$marriage_ages)
  lapply(data$groupings, function(grouping) {
    fitted <- list()
    of_groups <- each_group(data, function(group) {
      kept <- group$rows[sample$removed_by[group$rows] > length(sample$rules) & sample$count[group$rows] > 0]
      whole <- analyse(data, group, kept, sample, settings)
      fitted[[length(fitted) + 1]] <<- whole
      term <- findInterval(sample$age[kept], settings$fecundability$marriage_ages) + 1
      by_age <- lapply(seq_along(terms), function(at) analyse(data, group, kept[which(term == at)], sample, settings))
      list(Map(fit_rows, list(group), c(list(whole), by_age), c("", terms), method, list(settings)),
           test_rows(group, whole, method), share_rows(group, whole, method),
           if (length(terms) > 0) comparison_rows(group, by_age, "between_ages", "", method, settings))
    }, list(grouping))
    list(selection_rows(grouping, sample, method),
         if (data$kind == "survey" && method == "ml") doubt_rows(data, grouping, sample, settings),
         of_groups,
         if (grouping$by != "") comparison_rows(WHOLE, fitted, "between_groups", grouping$by, method, settings))
  })
}

marriage_terms <- function(edges) {
  if (length(edges) == 0) return(NULL)
  c(paste0("<", edges[1]), edge_terms(edges), paste0(max(edges), "+"))
}

# ---- Samples ----

condition_rule <- function(data, settings) {
  where <- settings$fecundability[["where"]]
  if (!is.null(where)) list(condition = !(meets(data, where) %in% TRUE))
}

survey_sample <- function(data, settings, method) {
  women <- data$women
  plan <- settings$fecundability
  marriage <- women$marriage
  conception <- rep(NA_real_, nrow(women))
  first <- which(data[["births"]]$order == 1)
  conception[data[["births"]]$mother[first]] <- data[["births"]]$date[first] - 9
  inferred <- is.null(women[["first_conception"]])
  if (!inferred) conception <- ifelse(is.na(women$first_conception), conception, women$first_conception)
  duration <- women$interview - marriage
  censored <- is.na(conception)
  wait <- replace(conception - marriage, censored, duration[censored] - 8 * inferred)
  rules <- c(
    list(age = women$age < 15 | women$age > 49, "not-married" = !(women[["married"]] %||% !is.na(marriage))),
    condition_rule(data, settings),
    list("bad-dates" = is.na(duration) | duration < 0 | marriage < women$born | conception + 9 * inferred > women$interview,
         premarital = conception < marriage),
    if (method == "ml") {
      list("not-conceived" = censored, "long-wait" = wait > plan$longest_wait,
           "early-conception" = women$interview - conception > plan$months)
    } else {
      list("early-marriage" = duration > plan$months, "no-exposure" = censored & wait <= 0)
    }
  )
  list(wait = wait, censored = censored, count = rep(1, nrow(women)), age = (marriage - women$born) %/% 12, rules = rules,
       weighted = plan$weighted)
}

# A table gives one sample only: the censored one if any of its women is still waiting.
table_sample <- function(data, settings, method) {
  records <- data$records
  rules <- as.list(condition_rule(data, settings))
  censored <- records$censored & records$count > 0
  if (any(censored & !(rules[["condition"]] %||% FALSE)) != (method == "censored")) return(NULL)
  if (method == "censored") rules[["no-exposure"]] <- censored & records$wait == 0
  list(wait = records$wait, censored = censored, count = records$count, age = records[["age_at_marriage"]], rules = rules,
       weighted = FALSE)
}

# The first rule to remove each record, or one past the last if none does.
first_rule <- function(rules, records) {
  first <- rep(length(rules) + 1L, records)
  for (at in rev(seq_along(rules))) first[which(rules[[at]])] <- at
  first
}

selection_rows <- function(grouping, sample, method) {
  steps <- length(sample$rules) + 1
  tally <- function(count) tally_by(count, grouping$codes, length(grouping$names), sample$removed_by, steps)
  women <- tally(sample$count)
  terms <- c(names(sample$rules), "kept", "all", "waiting")
  rows(grouping, rep(c("removed", "women"), c(steps - 1, 3)), terms, method,
       cbind(women, rowSums(women), tally(sample$count * sample$censored)[, steps]), r_function = "rowsum",
       keep = rep(terms != "waiting" | method == "censored", each = nrow(women)))
}

# Of the married women with usable dates, the shares who conceived first and whose date of marriage was imputed.
doubt_rows <- function(data, grouping, sample, settings) {
  rule <- match("premarital", names(sample$rules))
  married <- sample$removed_by >= rule
  share <- function(measure, of) {
    count <- function(chosen) tabulate(grouping$codes[which(married & chosen)], length(grouping$names))
    n <- count(!is.na(of))
    rows(grouping, measure, "", "share", count(of) / n, n = n, flags = size_flag(n, settings$limits$women),
         r_function = "tabulate", keep = n > 0)
  }
  complete <- data$women[["marriage_complete"]]
  list(share("premarital_share", sample$removed_by == rule), if (!is.null(complete)) share("imputed_share", !complete))
}

# For each month t: the women who conceived in it, who were last seen at its start, and who passed it.
life_table <- function(wait, censored, weight) {
  months <- max(wait) + 1
  tallied <- sum_by(cbind(weight * !censored, weight * censored), wait + 1, months)
  list(t = seq_len(months) - 1, conceived = tallied[, 1], waiting = tallied[, 2],
       passed = c(rev(cumsum(rev(rowSums(tallied))))[-1], 0))
}

# The records `kept`: their number and flags, and where the model can be fitted, their life table and its fit.
analyse <- function(data, group, kept, sample, settings) {
  women <- rows_of(sample[c("wait", "censored", "count")], kept)
  n <- sum(women$count)
  found <- list(n = n, weighted = sample$weighted, r_function = "rowsum")
  flagged <- function(flag) c(found, list(flags = flags(size_flag(n, settings$limits$women), flag)))
  if (n == 0) return(flagged("no-women"))
  weight <- women$count
  if (sample$weighted) {
    d <- domain_of(data, group, kept)
    scale <- n / sum(d$weight)
    weight <- d$weight * scale
    found[c("df", "cluster_flag", "r_function")] <-
      list(c(degrees_of_freedom(d, cell_totals(d, weight^0))), cluster_flag(d$cells, settings), d$r_function)
  }
  table <- life_table(women$wait, women$censored, weight)
  if (sum(table$conceived) == 0) return(flagged("no-conceptions"))
  if (sum(table$conceived[-1]) == 0 && sum(table$passed[-1]) > 0) return(flagged("not-identified"))
  found[c("table", "fit")] <- list(table, maximise(table))
  if (sample$weighted && found$fit$theta < 1) found$design <- design_errors(d, women, scale, found)
  if (all(women$wait == women$wait[1])) return(flagged("equal-waits"))
  flagged(flag_if(sample$weighted && is.null(found[["design"]]), "one-cluster"))
}
