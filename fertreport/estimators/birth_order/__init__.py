"""Curves fitted to the rates of each birth order, and what follows from them (Pasupuleti)."""
