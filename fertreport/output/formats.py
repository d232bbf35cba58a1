"""The formats that a run will write."""

from fertreport.document.writers import FORMATS
from fertreport.errors import InputError, suggest
from fertreport.executor.progress import Progress
from fertreport.settings.options import Options

DATA_ONLY = "csv"


def report_formats(options: Options, progress: Progress) -> list[str]:
    """The formats to write, checked before any long work begins."""
    for name in options.formats:
        if name not in FORMATS and name != DATA_ONLY:
            raise InputError(
                "--format", f'there is no format "{name}".', suggest(name, [*FORMATS, DATA_ONLY])
            )
    formats = [name for name in FORMATS if name in options.formats]
    if "pdf" in formats:
        from fertreport.document.writers.pdf import pango_problem

        if problem := pango_problem():
            cure = 'Run "fertreport doctor" for the command that installs Pango.'
            if formats == ["pdf"]:
                raise InputError("--format pdf", f"PDF needs the Pango library ({problem}).", cure)
            progress.warn(f"No PDF was written, because the Pango library is missing. {cure}")
            formats.remove("pdf")
    return formats
