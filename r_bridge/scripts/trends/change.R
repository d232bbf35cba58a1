# The change since one earlier survey, which R reads for itself unless it is an output folder.

# `earlier` has its `name`, its `settings` or its folder's `results`, the `columns` that were paired, and the
# groups' names that are `respelt` in it.
recompute_change <- function(data, settings, earlier) {
  asked <- settings
  settings <- with_recorded_window(data, settings)
  if (is.null(settings)) return(NULL)
  analyses <- intersect(HEADLINES$analysis, unlist(settings$choices$only))
  is_stored <- is.null(earlier[["settings"]])
  then <- if (is_stored) survey_from_folder(earlier) else survey_from_file(earlier$settings, analyses)
  common <- then$covered & covered_ages(data, settings, then$edges) &
    head(then$edges, -1) >= settings$rates$ages[1] & then$edges[-1] <= settings$rates$ages[2] + 1
  if (!any(common)) return(NULL)
  edges <- edges_of(then$edges, common)
  own <- edges_of(rate_edges(settings), covered_ages(data, settings, rate_edges(settings)))
  same_ages <- all(range(own) == range(edges), range(edges_of(then$edges, then$covered)) == range(edges))

  columns <- c("", unlist(earlier$columns$now))
  their_columns <- c("", unlist(earlier$columns$then))
  groupings <- Filter(function(each) each$by %in% columns, data$all_groupings)
  now <- list(schedule = scheduler(data, settings, edges),
              rows = analysis_rows(data, asked, intersect(analyses, names(then$rows)), groupings))
  headlines <- HEADLINES[(same_ages | !HEADLINES$spans_ages) &
                           (then$ever_married == data$ever_married | HEADLINES$measure != "ideal_children"), ]
  recalled <- recalled_period(data, settings, then, common)

  lapply(groupings, function(grouping) {
    their_by <- their_columns[match(grouping$by, columns)]
    theirs <- then$schedules[[paste0("by ", their_by)]]
    ours <- now$schedule(grouping)
    partner <- partners(grouping, theirs$names, earlier$respelt)
    compare <- function(measure, term, method, before, after, kept = TRUE, ...) {
      at <- which(!is.na(partner) & kept)
      if (length(at) == 0) return(NULL)
      change_rows(list(by = grouping$by, names = grouping$names[at]), measure, term, method, before[partner[at], ], after[at, ],
                  earlier$name, is_stored, settings, ...)
    }
    list(
      compare("tfr", "", "ratio", theirs$total(edges, settings), ours$total(edges, settings)),
      Map(function(start, term) {
        compare("asfr", term, "ratio", theirs$age(start, settings), ours$age(start, settings), tested = FALSE)
      }, head(edges, -1), edge_terms(edges)),
      lapply(split(headlines, headlines$measure), function(headline) {
        before <- headline_side(then$rows, headline, their_by, theirs)
        after <- headline_side(now$rows, headline, grouping$by, ours)
        if (is.null(before) || is.null(after)) return(NULL)
        compare(headline$measure, headline$term, headline$method, before, after, after$found & before$found[partner])
      }),
      if (!is.null(recalled)) {
        compare("same_period_tfr", edge_terms(range(recalled$edges)), "ratio", theirs$total(recalled$edges, settings),
                recalled$schedule(grouping)$total(recalled$edges, settings), difference = "gap")
      }
    )
  })
}

edges_of <- function(edges, chosen) if (any(chosen)) edges[min(which(chosen)):(max(which(chosen)) + 1)] else edges

# Each group's place among the earlier names. Bare codes, and the groups of those with no value, have none.
partners <- function(grouping, theirs, respelt) {
  wanted <- grouping$names
  told <- unlist(respelt$by) == grouping$by
  wanted[match(unlist(respelt$now)[told], wanted)] <- as.character(unlist(respelt$then)[told])
  is_name <- vapply(strsplit(wanted, " / ", fixed = TRUE), function(parts) {
    !any(parts %in% c(NOT_STATED, NOT_LISTED) | grepl("^-?[0-9]+([.][0-9]+)?$", parts))
  }, TRUE)
  exact <- match(wanted, theirs)
  replace(ifelse(is.na(exact), match(comparable(wanted), comparable(theirs)), exact), !is_name, NA)
}

# The earlier survey's window in the later one's histories, at the ages that they hold whole.
recalled_period <- function(data, settings, then, common) {
  end <- if (!is.null(then$rates[["end"]])) {
    sum(c(12, 1) * (as.numeric(strsplit(then$rates$end, "-")[[1]]) - c(1900, 0)))
  } else if (length(then$fieldwork) > 0) {
    sum(then$fieldwork) %/% 2 - 1
  }
  if (is.null(end) || end >= min(data$women$interview) + data$calendar_offset || then$rates$exposure != "window") return(NULL)
  settings$rates[c("months", "exposure", "end")] <-
    list(then$rates$months, "window", sprintf("%d-%02d", 1900 + (end - 1) %/% 12, (end - 1) %% 12 + 1))
  window <- window_of_rates(data, settings)
  coverage <- age_coverage(data$women, window, then$edges)
  whole <- common & coverage$reached & !coverage$truncated
  if (!window_is_recorded(data, window) || !any(whole)) return(NULL)
  edges <- edges_of(then$edges, whole)
  list(edges = edges, schedule = scheduler(data, settings, edges))
}

# NULL unless the whole sample has the indicator. A group has the degrees of freedom of its woman-years.
headline_side <- function(by_analysis, headline, by, schedule) {
  all <- by_analysis[[headline$analysis]]
  if (is.null(all)) return(NULL)
  all <- rows_of(all, which(all$measure == headline$measure & all$term == headline$term & all$method == headline$method &
                              all$scenario == ""))
  if (!any(all$by == "")) return(NULL)
  at <- which(all$by == by)[match(schedule$names, all$group[all$by == by])]
  own <- rows_of(all, at)
  cbind(side_of(own$estimate, own$se, own$n, own$flags, schedule$df, schedule$clusters, own), found = !is.na(at))
}

change_rows <- function(groups, measure, term, method, before, after, scenario, is_stored, settings, tested = TRUE,
                        difference = "change") {
  either <- function(flag) grepl(paste0("(^|;)", flag, "(;|$)"), paste(before$flags, after$flags, sep = ";"))
  inherited <- function(flag) flag_if(either(flag), flag)
  few_clusters <- either("few-clusters") | cluster_flag(pmin(before$clusters, after$clusters), settings) != ""
  marks <- flags(inherited("too-few-cases"), flag_if(either("few-cases") & !either("too-few-cases"), "few-cases"),
                 inherited("no-exposure"), inherited("one-cluster"), inherited("incomplete"), flag_if(few_clusters, "few-clusters"))
  change <- after$estimate - before$estimate
  se <- sqrt(after$se^2 + before$se^2)
  df <- pmin(before$df, after$df)
  is_sound <- !either("too-few-cases") & !either("incomplete") & !few_clusters & before$estimate != 0 & after$estimate != 0 & se > 0
  p <- ifelse(is_sound, 2 * pt(-abs(change / se), df), NA)
  name <- paste0(measure, "_", difference)
  p_rows <- function(method, p, r_function) {
    rows(groups, paste0(name, "_p"), term, method, p, flags = marks, scenario = scenario, r_function = r_function)
  }
  list(if (!is_stored) side_rows(groups, paste0(measure, "_earlier"), term, method, before, scenario, "rowsum"),
       side_rows(groups, paste0(measure, "_later"), term, method, after, scenario, "rowsum"),
       rows(groups, name, term, method, change, se, design_limits(change, se, df, "plain", settings), pmin(before$n, after$n),
            marks, scenario, "rowsum"),
       if (tested) list(p_rows("design", p, "pt"), p_rows("holm", p.adjust(p, "holm"), "p.adjust")))
}
