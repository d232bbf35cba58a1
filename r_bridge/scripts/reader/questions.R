# The questionnaire's other columns, and the household members' file.

question_columns <- function(source, layout, settings) character()

read_questions <- function(data, layout, settings) data
