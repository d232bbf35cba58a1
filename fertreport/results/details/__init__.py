"""Each analysis's aggregates that are no rows."""
