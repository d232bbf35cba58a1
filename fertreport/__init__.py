"""Publication-ready fertility reports from survey birth histories, checked against R."""

from fertreport.errors import InputError
from fertreport.version import __version__

__all__ = ["InputError", "__version__"]
