# What stands beside the TFR in a DHS report: wanted fertility, the crude birth rate, pregnancies and family size.

standard_rows <- function(data, d, schedule, sample, factor, settings) {
  list(if (!is.null(sample[["wanted"]])) wanted_rows(data, d, sample, factor, settings),
       if (!is.null(data[["members"]])) crude_rows(data, d, schedule, sample$edges, settings),
       if (!is.null(data[["questions"]][["pregnant"]])) pregnant_rows(data, d, factor, settings),
       if (is.null(data[["history_months"]])) completed_rows(data, d, factor, settings))
}

can_judge_wanted <- function(data) {
  is.null(data[["history_months"]]) && !is.null(data[["questions"]][["ideal_children"]]) &&
    all(c("alive", "months_lived") %in% names(data$births))
}

# Each recent birth is paired with every earlier row of its mother's history.
wanted_births <- function(data, recent) {
  births <- data$births
  pair <- rep(seq_along(recent), births$order[recent] - 1)
  birth <- recent[pair]
  older <- birth - sequence(births$order[recent] - 1)
  died_before <- births$alive[older] %in% 0 &
    births$date[older] + zero_if_na(births$months_lived[older]) < births$date[birth] - 9
  living <- tabulate(pair[!died_before], length(recent))
  recent[which(living < data$questions$ideal_children[births$mother[recent]])]
}

wanted_rows <- function(data, d, sample, factor, settings) {
  years <- times_rows(sample$years, !is.na(data$questions$ideal_children))
  rates <- rate_fit(d, sample$wanted, times_rows(years, factor), plain_sums(d, years), FALSE)
  fit <- total_fit(d, rates, diff(sample$edges))
  marks <- flags(total_flags(rates$n, sample$edges, settings), ratio_flags(fit, settings))
  list(design_rows(d, "wanted_tfr", "", "ratio", fit, "log", settings, fit$n, marks, fit$span),
       rows(d, "wanted_tfr_deft", "", "ratio", design_effects(d, fit, fit$record_scores), n = fit$n, flags = marks),
       rows(d, "wanted_exposure", "", "total", fit$denominator, n = fit$n, r_function = "sum"))
}

# The CBR is the mean, over everyone in the households, of the rate of their own sex and age.
crude_rows <- function(data, d, schedule, edges, settings) {
  codes <- member_codes(data, d$grouping)
  if (is.null(codes)) return(NULL)
  people <- rows_of(cbind(data$members, group = codes), which(!is.na(codes)))
  ages <- length(edges) - 1
  age <- findInterval(people$age, edges)
  age[!(people$female & age %in% seq_len(ages))] <- ages + 1
  counts <- tally_by(people$weight, people$group, d$count, age, ages + 1)
  shares <- zero_if_na(counts[, seq_len(ages), drop = FALSE] / rowSums(counts))
  fit <- sum_of_ratios(d, schedule, rep(1, ages))
  fit$estimate[] <- ifelse(is.na(fit$estimate), NA, rowSums(zero_if_na(schedule$estimate) * shares))

  rate <- cbind(zero_if_na(schedule$estimate), 0)[cbind(people$group, age)]
  placed <- which(people$cluster %in% seq_along(data$cluster_stratum))
  people <- rows_of(people, placed)
  share <- people$weight / c(sum_by(people$weight, people$group, d$count))[people$group]
  moved <- share * (rate[placed] - c(sum_by(share * rate[placed], people$group, d$count))[people$group])
  # A group's people may live in clusters that hold none of its women.
  data$women <- data.frame(weight = 1, cluster = c(d$cell_cluster, people$cluster))
  both <- new_domains(data, list(by = d$by, names = d$names, codes = c(d$cell_group, people$group)))
  scores <- cell_totals(both, c(rowSums(schedule$scores * at_cells(d, shares)), moved))
  fit$se <- replace(sqrt(design_variance(both, scores)), is.na(fit$se), NA)
  marks <- flags(total_flags(schedule$n, edges, settings), ratio_flags(fit, settings))
  design_rows(d, "cbr", "", "ratio", fit, "log", settings, rowSums(schedule$n), marks,
           span = ifelse(rowSums(shares) > 0, rowSums(shares), 1), keep = tabulate(codes, d$count) > 0)
}

pregnant_rows <- function(data, d, factor, settings) {
  pregnant <- data$questions$pregnant
  among <- !is.na(pregnant) & data$women$age >= settings$rates$ages[1] & data$women$age <= settings$rates$ages[2]
  mean_rows(d, "pregnant", "pregnant_women", "", "proportion", sparse_columns(among & pregnant %in% 1),
            sparse_columns(among), factor, "logit", settings)
}

# At 40-49, or at 40-44 where the ages stop there.
completed_rows <- function(data, d, factor, settings) {
  age <- data$women$age
  high <- if (settings$rates$ages[2] >= 49 && max(age) > 45) 50 else 45
  among <- age >= 40 & age < high
  if (settings$rates$ages[2] < 44 || !any(among)) return(NULL)
  born <- tabulate(data$births$mother, length(age))
  mean_rows(d, "ever_born", "ever_born_women", age_terms(40, high), "mean", sparse_columns(among * born),
            sparse_columns(among), factor, "log", settings)
}
