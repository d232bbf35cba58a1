"""Maheshwari, Singh and Pudir's nine tables, nine figures and three estimates."""

from fertreport.replication.inputs import Inputs
from fertreport.replication.maheshwari import application, simulation
from fertreport.replication.review import Review


def review(review: Review, inputs: Inputs) -> None:
    application.review(review, inputs)
    simulation.review(review, inputs)
