"""Small tables: counts, waits, rates, schedules by birth order, life tables and the misreporting matrix."""
