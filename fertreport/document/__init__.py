"""A format-free model of tables, figures and text, and one writer for each format."""
