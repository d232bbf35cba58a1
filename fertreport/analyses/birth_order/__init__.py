"""Fertility by birth order: fitted schedules, parity progression, family size and ages at birth."""
