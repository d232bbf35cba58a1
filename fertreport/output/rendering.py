"""One report's files as bytes, so that a worker needs no access to the output folder."""

from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from fertreport.document.model import Document
from fertreport.document.writers import write_document

FIGURES = "figures"


def render(document: Document, stem: PurePosixPath, formats: Sequence[str]) -> dict[str, bytes]:
    """The report in each format, and each of its figures alone, by path within the output folder."""
    from fertreport.document.drawing import figure_bytes

    with TemporaryDirectory(prefix="fertreport-") as name:
        document = write_document(document, Path(name, stem), formats)
        written = (path for path in Path(name).rglob("*") if path.is_file())
        files = {path.relative_to(name).as_posix(): path.read_bytes() for path in written}
    for figure in document.figures:
        for kind in ("svg", "png"):
            files[f"{FIGURES}/{stem}/{figure.anchor}.{kind}"] = figure_bytes(figure, document.look, kind)
    return files


def save(files: Mapping[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
