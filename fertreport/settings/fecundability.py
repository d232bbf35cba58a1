"""`[fecundability]`."""

from fertreport.settings.base import Settings


class FecundabilitySettings(Settings):
    pass
