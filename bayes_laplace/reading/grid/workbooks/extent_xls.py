"""Measure an xls workbook (Microsoft's MS-XLS).

It is a run of records: a 16-bit kind, a 16-bit size and a body. Those of the whole workbook come
first, and say where each sheet's own begin.
"""

from collections.abc import Iterator
from struct import unpack_from

from bayes_laplace.reading.grid.workbooks.compound_file import streams_named
from bayes_laplace.reading.grid.workbooks.extent import Extent, check_reserved

# Kinds of record, with their names in MS-XLS.
_END = 0x000A  # EOF
_PASSWORD = 0x002F  # FilePass
_CONTINUE = 0x003C  # Continue
_SHEET = 0x0085  # BoundSheet8
_RUN = 0x00BD  # MulRk: numbers in neighbouring cells, at 6 bytes each, and 6 bytes more
_TEXTS = 0x00FC  # SST: two 32-bit counts, and then the shared texts
_SHARED = 0x00FD  # LabelSst
_DIMENSIONS = 0x0200  # Dimensions
# Formula, RString, Number, Label, BoolErr and RK besides. Each starts with its row and column.
_CELLS = {0x0006, 0x00D6, 0x0203, 0x0204, 0x0205, 0x027E, _SHARED, _RUN}

# The flags of a shared text.
_WIDE = 0x01  # two bytes to a letter
_PHONETIC = 0x04  # a 32-bit size follows the flags, of phonetic data after the letters
_FORMATTED = 0x08  # a 16-bit count follows the flags, of 4-byte formats after the letters


def measure_xls(data: bytes, extent: Extent) -> None:
    """Raises ValueError for a file that holds no workbook, or an encrypted one."""
    if not (streams := list(streams_named(data, ("workbook", "book")))):
        raise ValueError("The file holds no workbook.")
    for stream in streams:
        texts: list[bytes] = []
        continued = None  # the kind that a Continue record carries on
        for kind, body in _records(stream, 0):
            if kind != _CONTINUE:
                continued = kind
            if continued == _TEXTS:
                texts.append(body)
            elif kind == _PASSWORD:
                raise ValueError("The records are encrypted.")
            elif kind == _SHEET:
                _measure_sheet(stream, unpack_from("<I", body)[0], extent)
        if texts:
            _, different_texts = unpack_from("<II", texts[0])
            check_reserved(different_texts)
            extent.shared_lengths += _text_lengths([texts[0][8:], *texts[1:]])


def _measure_sheet(stream: bytes, start: int, extent: Extent) -> None:
    extent.new_sheet(loaded_together=True)
    for kind, body in _records(stream, start):
        if kind in _CELLS:
            row, column = unpack_from("<HH", body)
            count = len(body) // 6 - 1 if kind == _RUN else 1
            for last in range(column + 1, column + count + 1):
                extent.reach(row + 1, last)
            if kind == _SHARED:
                extent.shared_uses[unpack_from("<I", body, 6)[0]] += 1
        elif kind == _DIMENSIONS:
            # Before Excel 97 the record has 10 bytes, with 16-bit rows.
            top, bottom, left, right = unpack_from("<IIHH" if len(body) > 10 else "<4H", body)
            if bottom and right:
                check_reserved((bottom - top) % 2**32 * max(right - left, 1))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The kind and body of each, from `at` to the end of the workbook's part or of a sheet."""
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _text_lengths(records: list[bytes]) -> Iterator[int]:
    """A text may run on into the next record, which then says again how wide its letters are."""
    letters = trailer = 0  # what is left of the present text: letters, and bytes after them
    for record in records:
        at = flags = 0
        if letters:
            flags = record[0]
            at = 1
        while at < len(record):
            left = len(record) - at
            if letters:
                width = 2 if flags & _WIDE else 1
                taken = min(letters, (left + width - 1) // width)
                letters -= taken
                at += taken * width
            elif trailer:
                taken = min(trailer, left)
                trailer -= taken
                at += taken
            else:
                head = record[at : at + 9].ljust(9, b"\0")  # the longest that a head can be
                letters, flags = unpack_from("<HB", head)
                head_size = 3
                if flags & _FORMATTED:
                    trailer += 4 * unpack_from("<H", head, head_size)[0]
                    head_size += 2
                if flags & _PHONETIC:
                    trailer += unpack_from("<I", head, head_size)[0]
                    head_size += 4
                at += head_size
                yield letters
