"""Calls to R, and the comparison of its answers with ours."""
