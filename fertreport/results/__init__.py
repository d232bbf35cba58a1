"""What a run stores, and all that a report may see: rows, measures, details, notes and verdicts."""
