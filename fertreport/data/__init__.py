"""What readers produce and chapters consume: surveys and tables, free of any file format."""
