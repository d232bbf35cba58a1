"""Real R, through rpy2, in a process of its own: a crash or hang in R costs the caller one exception."""

from r_bridge.call import SCRIPTS, RCall, Record, RError, RUnavailable, Table
from r_bridge.session import RSession

__all__ = ["SCRIPTS", "RCall", "RError", "RSession", "RUnavailable", "Record", "Table"]
