"""Binds Typst's PDFs into one, with their tags and bookmarks.

PDF libraries drop the tags when they join files, or hold every tag in memory. This reads only what Typst
writes: plain numbered objects and one table of their offsets.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from io import BytesIO
from itertools import pairwise

# Strings are matched so as to be passed over. They may hold parentheses that pair up.
STRING = rb"\((?:\\.|[^\\()]|\((?:\\.|[^\\()])*\))*\)"
RENUMBERED = re.compile(rb"(\d+) 0 R|(/StructParents? )(\d+)|\((U\d+x\d+y\d+)\)|" + STRING, re.DOTALL)
STREAM = b">>\nstream\n"
# The objects that all volumes share. The volumes' own are numbered after them.
PAGES, TAGS, BOOKMARKS = 1, 2, 3


def bound(volumes: Iterable[bytes]) -> bytes:
    book = _Book()
    for pdf in volumes:
        book.add(pdf)
    return book.closed()


def _objects(pdf: bytes) -> Iterator[tuple[int, memoryview]]:
    table = int(pdf[pdf.rindex(b"startxref") :].split()[1])
    offsets = map(int, re.findall(rb"(\d{10}) \d{5} [nf]", pdf[table:]))
    places = sorted((offset, number) for number, offset in enumerate(offsets) if number)
    for (start, number), (end, _) in pairwise([*places, (table, 0)]):
        yield number, memoryview(pdf)[pdf.index(b"obj\n", start) + 4 : pdf.rindex(b"\nendobj", start, end)]


def _number(key: bytes, body: bytes) -> int:
    found = re.search(re.escape(key) + rb" (\d+)", body)
    assert found, f"Typst's PDF has no {key!r}"
    return int(found[1])


def _list(key: bytes, body: bytes) -> bytes:
    found = re.search(re.escape(key) + rb"\[(.*?)\]", body, re.DOTALL)
    return found[1] if found else b""


def _references(numbers: Iterable[int]) -> bytes:
    return b" ".join(b"%d 0 R" % number for number in numbers)


@dataclass(frozen=True)
class _Numbering:
    """How one volume's objects, keys to its tags, and names of header cells are known in the book."""

    objects: int
    keys: int
    prefix: bytes
    shared: dict[int, int]

    def applied(self, body: bytes) -> bytes:
        head, marker, stream = body.partition(STREAM)
        return RENUMBERED.sub(self._renumbered, head) + marker + stream

    def _renumbered(self, match: re.Match[bytes]) -> bytes:
        if match[1]:
            return b"%d 0 R" % self.shared.get(int(match[1]), int(match[1]) + self.objects)
        if match[2]:
            return b"%b%d" % (match[2], int(match[3]) + self.keys)
        return b"(%b%b)" % (self.prefix, match[4]) if match[4] else match[0]


class _Book:
    def __init__(self) -> None:
        self._file = BytesIO()
        self._file.write(b"%PDF-1.7\n%\x80\x80\x80\x80\n")
        self._offsets: dict[int, int] = {}
        self._last_object, self._keys, self._pages, self._open_bookmarks = BOOKMARKS, 0, 0, 0
        self._page_trees: list[int] = []
        self._documents: list[bytes] = []
        self._parents: list[bytes] = []
        self._names: list[bytes] = []
        # The first and last bookmark of each volume, which are written once their neighbours are known.
        self._ends: list[tuple[int, int]] = []
        self._held: dict[int, bytes] = {}
        self._roles = self._trailer = b""

    def add(self, pdf: bytes) -> None:
        objects, trailer = dict(_objects(pdf)), pdf[pdf.rindex(b"trailer") : pdf.rindex(b"startxref")]
        root = _number(b"/Root", trailer)
        catalog = bytes(objects[root])
        pages, tags, bookmarks = (
            _number(key, catalog) for key in (b"/Pages", b"/StructTreeRoot", b"/Outlines")
        )
        prefix = b"%04d" % len(self._page_trees)
        numbering = _Numbering(self._last_object, self._keys, prefix, {tags: TAGS, bookmarks: BOOKMARKS})
        self._last_object += max(objects)

        self._add_tags(numbering.applied(bytes(objects.pop(tags))))
        outline = numbering.applied(bytes(objects.pop(bookmarks)))
        self._ends.append((_number(b"/First", outline), _number(b"/Last", outline)))
        self._open_bookmarks += _number(b"/Count", outline)
        tree = numbering.applied(bytes(objects.pop(pages)))
        self._pages += _number(b"/Count", tree)
        self._page_trees.append(pages + numbering.objects)
        self._write(self._page_trees[-1], _with(b"/Parent", PAGES, tree))
        del objects[root]
        if not self._trailer:
            self._trailer = numbering.applied(trailer)
            catalog = re.sub(rb"/Pages \d+", b"/Pages %d" % PAGES, numbering.applied(catalog))
            self._write(root + numbering.objects, catalog)
        for number, body in objects.items():
            if number + numbering.objects in self._ends[-1]:
                self._held[number + numbering.objects] = numbering.applied(bytes(body))
            else:
                self._write(number + numbering.objects, numbering.applied(bytes(body)))

    def _add_tags(self, root: bytes) -> None:
        self._roles = root[root.index(b"/RoleMap") : root.index(b">>") + 2]
        self._documents.append(_list(b"/K", root))
        self._names.append(_list(b"/Names", root))
        parents = re.findall(rb"(\d+) (\d+ 0 R)", _list(b"/Nums", root))
        self._parents += (b"%d %b" % (int(key) + self._keys, parent) for key, parent in parents)
        self._keys += _number(b"/ParentTreeNextKey", root)

    def closed(self) -> bytes:
        for (_, last), (first, _) in pairwise(self._ends):
            self._held[last] = _with(b"/Next", first, self._held[last])
            self._held[first] = _with(b"/Prev", last, self._held[first])
        for number, body in self._held.items():
            self._write(number, body)
        ends = self._ends[0][0], self._ends[-1][1], self._open_bookmarks
        self._write(BOOKMARKS, b"<</Type/Outlines/First %d 0 R/Last %d 0 R/Count %d>>" % ends)
        self._write(
            PAGES, b"<</Type/Pages/Count %d/Kids[%b]>>" % (self._pages, _references(self._page_trees))
        )
        lists = (b" ".join(each) for each in (self._documents, self._parents, self._names))
        trees = b"/K[%b]/ParentTree<</Nums[%b]>>/IDTree<</Names[%b]>>" % tuple(lists)
        self._write(
            TAGS, b"<</Type/StructTreeRoot%b%b/ParentTreeNextKey %d>>" % (self._roles, trees, self._keys)
        )
        return self._with_offsets()

    def _write(self, number: int, body: bytes) -> None:
        self._offsets[number] = self._file.tell()
        self._file.write(b"%d 0 obj\n%b\nendobj\n" % (number, body))

    def _with_offsets(self) -> bytes:
        size = self._last_object + 1
        for number in range(1, size):
            if number not in self._offsets:
                self._write(number, b"null")
        table = self._file.tell()
        self._file.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        self._file.writelines(b"%010d 00000 n \n" % self._offsets[number] for number in range(1, size))
        self._file.write(re.sub(rb"/Size \d+", b"/Size %d" % size, self._trailer))
        self._file.write(b"startxref\n%d\n%%%%EOF\n" % table)
        return self._file.getvalue()


def _with(key: bytes, reference: int, dictionary: bytes) -> bytes:
    return b"<<%b %d 0 R%b" % (key, reference, dictionary.removeprefix(b"<<"))
