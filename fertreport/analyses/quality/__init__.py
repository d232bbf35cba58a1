"""The quality of reported ages, and the records that could not be used."""
