"""`[birth_order]`."""

from fertreport.settings.base import Settings


class BirthOrderSettings(Settings):
    pass
