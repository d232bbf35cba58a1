"""The formats that a run will write."""

from fertreport.document.wording_check import wording_warnings
from fertreport.document.writers import FORMATS
from fertreport.document.writers.pdf import engine_note
from fertreport.errors import InputError, suggest
from fertreport.executor.progress import Progress
from fertreport.settings.options import Options
from fertreport.settings.report import ReportSettings

DATA_ONLY = "csv"


def report_formats(options: Options, progress: Progress, look: ReportSettings) -> list[str]:
    """The formats to write, checked with the wording and the PDF engine before any long work begins."""
    for name in options.formats:
        if name not in FORMATS and name != DATA_ONLY:
            raise InputError(
                "--format", f'there is no format "{name}".', suggest(name, [*FORMATS, DATA_ONLY])
            )
    formats = [name for name in FORMATS if name in options.formats]
    if formats:
        for warning in wording_warnings(look):
            progress.warn(warning)
    if "pdf" in formats and (note := engine_note(look)):
        progress.warn(note)
    return formats
