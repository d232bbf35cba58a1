"""Simulation studies, and the replication of the papers."""
