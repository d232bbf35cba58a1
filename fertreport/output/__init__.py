"""The output folder: reports, data files, the index and the manifest."""
