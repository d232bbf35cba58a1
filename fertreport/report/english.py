"""Notes in the built-in English, for the terminal, the API and the manifest."""

from fertreport.document.wording import Wording
from fertreport.settings.report import ReportSettings

ENGLISH = Wording(ReportSettings())
