"""The wish for more children, the ideal family, and whether births were wanted."""
