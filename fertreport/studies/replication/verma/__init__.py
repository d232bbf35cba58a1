"""Verma, Nath and Dwivedi's four tables, one figure and Theorem 2."""

from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.review import Review
from fertreport.studies.replication.verma import matrix, simulation, states


def review(review: Review, inputs: Inputs) -> None:
    matrix.review(review, inputs)
    simulation.review(review, inputs)
    states.review(review, inputs)
