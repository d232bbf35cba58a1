"""The TFR by calendar year, and the change since earlier surveys."""
