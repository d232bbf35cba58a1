"""Screens a survey for faults that leave every record possible and the estimates wrong."""
