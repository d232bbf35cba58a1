"""Marital status, and the age at first marriage."""
