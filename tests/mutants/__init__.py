"""Bugs planted one at a time in a copy of the source, to prove that R's check can fail."""
