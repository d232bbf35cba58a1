import sys
from io import BytesIO, TextIOWrapper

from fertreport.executor.progress import Progress, forgive_encodings

MESSAGE = "Île, Hà Nội: θ ≤ −1"
IN_1252 = "Île, Hà Noi: \\u03b8 <= -1\n".encode("cp1252")


def redirected(monkeypatch, name):
    monkeypatch.setattr(
        sys, name, TextIOWrapper(file := BytesIO(), "cp1252", newline="\n", write_through=True)
    )
    return file


def test_progress_fits_its_messages_to_the_stream(monkeypatch):
    file = redirected(monkeypatch, "stderr")
    Progress().say(MESSAGE)
    assert file.getvalue() == IN_1252


def test_the_command_can_print_anything(monkeypatch):
    file, _ = redirected(monkeypatch, "stdout"), redirected(monkeypatch, "stderr")
    forgive_encodings()
    print(MESSAGE)
    assert file.getvalue() == IN_1252
