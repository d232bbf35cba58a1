"""`[history]`."""

from fertreport.settings.base import Settings


class HistorySettings(Settings):
    pass
