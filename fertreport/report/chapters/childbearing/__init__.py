"""Teenage childbearing, the months after a birth, and the menopause."""
