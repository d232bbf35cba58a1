"""The measures of an office's own indicators. A row's term is the name of its indicator."""

from fertreport.results.measure import Interval, Measure
from fertreport.results.measures.standard import share, weighted

OWN_SHARE = share("share")
OWN_MEAN = Measure("mean", "that of its column", ("mean",), 1, 1, Interval.PLAIN)
OWN_WOMEN = weighted("women")
