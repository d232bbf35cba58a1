"""Women's files with birth histories."""
