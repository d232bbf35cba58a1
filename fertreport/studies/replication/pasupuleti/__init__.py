"""Pasupuleti and Chattopadhyay's twelve tables and six figures."""

from fertreport.studies.replication.inputs import Inputs
from fertreport.studies.replication.pasupuleti import countries, india, refits
from fertreport.studies.replication.pasupuleti.curves import INDIA, PARAMETERS, WORLD, curves_for_r
from fertreport.studies.replication.review import Review


def review(review: Review, inputs: Inputs) -> None:
    india.review(review, inputs.nfhs.regions if inputs.nfhs else None)
    countries.review(review, inputs.hfd)
    refits.review(review, inputs.hfd)
    for group, own in (INDIA | WORLD).items():
        review.check("check_curves", {"curves": curves_for_r(own)}, review.computed(group, PARAMETERS))
