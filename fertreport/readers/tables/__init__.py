"""Small tables, one module for each kind. A module offers `recognises(source)` and `read(source, study)`."""
