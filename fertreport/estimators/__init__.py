"""Arrays in, frozen results out. Nothing here knows of files, formatting or R."""
