"""Each analysis's measures, declared once."""
