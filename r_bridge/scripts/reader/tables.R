# Small tables. `reading` holds the choices made in reading one.

read_table <- function(source, settings, reading) NULL
