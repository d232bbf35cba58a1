"""How often the reports' intervals hold the truth, and their tests reject it, in cluster samples."""

from fertreport.studies.simulation.coverage.study import SIMULATION

__all__ = ["SIMULATION"]
