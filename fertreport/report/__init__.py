"""Puts chapters, front matter and appendices together as documents."""
