# What R's reader found, as one column of numbers.

as_read <- function(settings) {
  asking({
    data <- read_study(settings)
    records <- data$records
    numbers <- switch(data$kind,
      counts = c(data$edges, records$women, records$births, data$strata$clusters, sum(data$women$weight * data$women$copies)),
      rates = c(data$edges, unlist(lapply(do.call(c, lapply(data$groupings, groups_of)), rates_of, data = data))),
      waits = c(records$wait, records$censored, records$count),
      schedules = unlist(lapply(data$schedules, function(each) c(each$edges, t(each$rates), each$open_ended, each$age_shift)))
    )
    data.frame(numbers = c(numbers, lengths(lapply(data$groupings, `[[`, "names"))))
  })
}

life_table_as_read <- function(settings) asking(read_life_table(settings))

matrix_as_read <- function(path, size) data.frame(numbers = c(t(read_matrix(path, size))))
