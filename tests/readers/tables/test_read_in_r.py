"""R, told only the choices that the report prints, finds the same numbers in each table."""
