"""Measure the records of an xls or xlsb workbook (Microsoft's MS-XLS, MS-XLSB and MS-CFB)."""

from collections.abc import Iterator
from struct import iter_unpack, unpack_from

from bayes_laplace.reading.grid.workbooks.extent import Extent, check_reserved

_SHEET, _END, _DIMENSIONS, _TEXTS, _CONTINUE, _SHARED, _RUN = 133, 10, 512, 252, 60, 253, 189
_PASSWORD = 47
_XLS_CELLS = {0x0006, 0x00D6, 0x0203, 0x0204, 0x0205, 0x027E, _SHARED, _RUN}
_XLSB_ROW, _XLSB_SHARED, _XLSB_TEXT, _XLSB_CELLS = 0, 7, 19, range(2, 12)
_XLSB_BEGIN, _XLSB_END, _XLSB_DIMENSIONS, _XLSB_TEXTS = 145, 146, 148, 159
_LAST_SECTOR = 0xFFFFFFFA  # higher numbers are marks


def measure_xls(data: bytes, extent: Extent) -> None:
    if not (streams := list(_workbook_streams(data))):
        raise ValueError("The file holds no workbook.")
    for stream in streams:
        texts: list[bytes] = []
        previous = None
        for kind, body in _xls_records(stream, 0):
            previous = previous if kind == _CONTINUE else kind
            if previous == _TEXTS:
                texts.append(body)
            elif kind == _PASSWORD:
                raise ValueError("The records are encrypted.")
            elif kind == _SHEET:
                _measure_xls_sheet(stream, unpack_from("<I", body)[0], extent)
        if texts:
            check_reserved(unpack_from("<I", texts[0], 4)[0])
            extent.shared_lengths += _text_lengths([texts[0][8:], *texts[1:]])


def measure_xlsb(part: bytes, extent: Extent) -> None:
    """Parts of other kinds, such as pictures, have no such records."""
    at, row, stage = 0, 1, None
    while at < len(part):
        kind, at = _variable(part, at, 2)
        size, at = _variable(part, at, 4)
        first, _, index = unpack_from("<III", part[at : at + min(size, 12)].ljust(12, b"\0"))
        if stage == _XLSB_BEGIN:
            if kind == _XLSB_END:
                return
            if kind == _XLSB_ROW:
                row = first + 1
            elif kind in _XLSB_CELLS:
                extent.reach(row, first + 1)
                extent.shared_uses[index] += kind == _XLSB_SHARED
        elif stage == _XLSB_TEXTS and kind == _XLSB_TEXT:
            extent.shared_lengths.append(size // 2)
        elif (kind, size) in ((_XLSB_DIMENSIONS, 16), (_XLSB_TEXTS, 8)):
            stage = kind
        elif stage == _XLSB_DIMENSIONS and kind == _XLSB_BEGIN:
            stage = kind
            extent.new_sheet(loaded_together=False)
        at += size


def _variable(data: bytes, at: int, most: int) -> tuple[int, int]:
    """A number written seven bits to the byte, and where it ends."""
    number = 0
    for place, byte in enumerate(data[at : at + most]):
        number, at = number | (byte & 127) << 7 * place, at + 1
        if byte < 128:
            break
    return number, at


def _measure_xls_sheet(stream: bytes, start: int, extent: Extent) -> None:
    extent.new_sheet(loaded_together=True)
    for kind, body in _xls_records(stream, start):
        if kind in _XLS_CELLS:
            row, column = unpack_from("<HH", body)
            extent.reach(row + 1, column + (len(body) // 6 - 1 if kind == _RUN else 1))
            if kind == _SHARED:
                extent.shared_uses[unpack_from("<I", body, 6)[0]] += 1
        elif kind == _DIMENSIONS:
            top, bottom, left, right = unpack_from("<IIHH" if len(body) > 10 else "<4H", body)
            if bottom and right:
                check_reserved((bottom - top) % 2**32 * max(right - left, 1))


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _text_lengths(records: list[bytes]) -> Iterator[int]:
    """A text may run on into the next record, which then says again how wide its letters are."""
    letters = trailer = 0
    for record in records:
        at, flags = (1, record[0]) if letters else (0, 0)
        while at < len(record):
            if letters:
                width = 1 + (flags & 1)
                taken = min(letters, -((at - len(record)) // width))
                letters, at = letters - taken, at + taken * width
            elif trailer:
                taken = min(trailer, len(record) - at)
                trailer, at = trailer - taken, at + taken
            else:
                head = record[at : at + 9].ljust(9, b"\0")
                letters, flags = unpack_from("<HB", head)
                runs, phonetic = 2 * bool(flags & 8), 4 * bool(flags & 4)
                trailer = 4 * int.from_bytes(head[3 : 3 + runs], "little")
                trailer += int.from_bytes(head[3 + runs : 3 + runs + phonetic], "little")
                at += 3 + runs + phonetic
                yield letters


def _workbook_streams(data: bytes) -> Iterator[bytes]:
    """An xls file is a small file system, whose sectors a table links into streams."""
    size = 1 << min(unpack_from("<H", data, 30)[0], 12)
    directories, tables, directory, _, _, small_table, small_tables, more, mores = unpack_from(
        "<9I", data, 40
    )
    if max(directories, tables, small_tables, mores) > len(data) // size:
        raise ValueError("The header counts more sectors than there are.")
    sectors = [data[at : at + size].ljust(size, b"\0") for at in range(size, len(data), size)]
    listed = _numbers(data[76:512])
    for _ in sectors:
        if more >= _LAST_SECTOR:
            break
        *further, more = _numbers(sectors[more])
        listed += further
    in_table = [at for at in listed if at < _LAST_SECTOR][: len(sectors)]
    links = _numbers(b"".join(b"".join(sectors[at : at + 1]) for at in in_table))
    entries = list(iter_unpack("<64s52xII4x", _chain(sectors, links, directory)))
    for name, start, length in entries:
        if name.decode("utf-16-le", "replace").split("\0")[0].lower() not in ("workbook", "book"):
            continue
        if length >= 4096:
            yield _chain(sectors, links, start)
        else:
            store = _chain(sectors, links, entries[0][1])
            small = [store[at : at + 64] for at in range(0, len(store), 64)]
            yield _chain(small, _numbers(_chain(sectors, links, small_table)), start)


def _chain(sectors: list[bytes], links: list[int], at: int) -> bytes:
    found: list[bytes] = []
    while at < len(sectors):
        if len(found) == len(sectors):
            raise ValueError("The sectors are linked in a ring.")
        found.append(sectors[at])
        at = links[at]
    return b"".join(found)


def _numbers(data: bytes) -> list[int]:
    return list(unpack_from(f"<{len(data) // 4}I", data))
