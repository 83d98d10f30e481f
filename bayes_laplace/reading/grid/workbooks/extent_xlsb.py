"""Measure a part of an xlsb workbook (Microsoft's MS-XLSB).

It is a run of records: a kind of up to two bytes, a size of up to four, and a body.
"""

from struct import unpack_from

from bayes_laplace.reading.grid.workbooks.extent import Extent

# Kinds of record, with their names in MS-XLSB.
_ROW = 0  # BrtRowHdr
_CELLS = range(2, 12)  # BrtCellRk to BrtFmlaError: a column, a style, and then the content
_SHARED = 7  # BrtCellIsst
_TEXT = 19  # BrtSSTItem, at two bytes to a letter
_BEGIN = 145  # BrtBeginSheetData
_END = 146  # BrtEndSheetData
_DIMENSIONS = 148  # BrtWsDim
_TEXTS = 159  # BrtBeginSst
_OPENING = ((_DIMENSIONS, 16), (_TEXTS, 8))  # kinds and sizes that tell what a part is


def measure_xlsb(part: bytes, extent: Extent) -> None:
    """A sheet or the shared texts. Parts of other kinds, such as pictures, have no such records."""
    at = 0
    row = 1
    stage = None  # the last record that opened a section
    while at < len(part):
        kind, at = _variable(part, at, most_bytes=2)
        size, at = _variable(part, at, most_bytes=4)
        first, _, index = unpack_from("<III", part[at : at + min(size, 12)].ljust(12, b"\0"))
        if stage == _BEGIN:
            if kind == _END:
                return
            if kind == _ROW:
                row = first + 1
            elif kind in _CELLS:
                extent.reach(row, first + 1)
                if kind == _SHARED:
                    extent.shared_uses[index] += 1
        elif stage == _TEXTS and kind == _TEXT:
            extent.shared_lengths.append(size // 2)
        elif (kind, size) in _OPENING:
            stage = kind
        elif stage == _DIMENSIONS and kind == _BEGIN:
            stage = kind
            extent.new_sheet(loaded_together=False)
        at += size


def _variable(data: bytes, at: int, *, most_bytes: int) -> tuple[int, int]:
    """A number written seven bits to the byte, and where it ends. A high bit says more follow."""
    number = 0
    for place, byte in enumerate(data[at : at + most_bytes]):
        number |= (byte & 0x7F) << 7 * place
        at += 1
        if byte < 0x80:
            break
    return number, at
