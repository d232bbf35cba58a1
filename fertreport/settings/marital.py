"""`[marital]`."""

from fertreport.settings.base import Settings


class MaritalSettings(Settings):
    pass
