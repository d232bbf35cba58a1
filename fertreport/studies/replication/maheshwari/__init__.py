"""Maheshwari, Singh and Pudir's nine tables, nine figures and three estimates."""

from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.maheshwari import application, simulation
from fertreport.studies.replication.review import Review


def review(review: Review, inputs: Inputs) -> None:
    application.review(review, inputs)
    simulation.review(review, inputs)
