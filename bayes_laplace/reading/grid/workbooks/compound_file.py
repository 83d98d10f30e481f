"""The streams of an xls file, which is a small file system (Microsoft's MS-CFB).

After its header come sectors of one size. A table gives for each sector the next of its stream,
and a directory gives each stream's name, first sector and length.
"""

from collections.abc import Iterator
from struct import iter_unpack, unpack_from

_SECTOR_SHIFT_AT = 30  # in the header: the base-2 logarithm of a sector's size
_LARGEST_SHIFT = 12  # the format has sectors of 512 or 4096 bytes
_COUNTS_AT = 40  # nine 32-bit counts and places
_TABLE_SECTORS = slice(76, 512)  # the first 109 sectors of the table; a chain lists any more
_FIRST_MARK = 0xFFFFFFFA  # numbers from here on are marks, such as the end of a chain
_ENTRY = "<64s52xII4x"  # of the directory: name, first sector and length
# Shorter streams lie in small sectors, inside the stream of the directory's first entry.
_SMALL_STREAM_BYTES = 4096
_SMALL_SECTOR_BYTES = 64


def streams_named(data: bytes, names: tuple[str, ...]) -> Iterator[bytes]:
    """Each stream whose name, in lower case, is one of these, with its last sector's padding."""
    size = 1 << min(unpack_from("<H", data, _SECTOR_SHIFT_AT)[0], _LARGEST_SHIFT)
    (
        directory_count,
        table_count,
        directory_start,
        _,
        _,
        small_table_start,
        small_table_count,
        list_start,
        list_count,
    ) = unpack_from("<9I", data, _COUNTS_AT)
    if max(directory_count, table_count, small_table_count, list_count) > len(data) // size:
        raise ValueError("The header counts more sectors than there are.")
    sectors = [data[at : at + size].ljust(size, b"\0") for at in range(size, len(data), size)]
    links = _table(sectors, _numbers(data[_TABLE_SECTORS]), list_start)
    entries = list(iter_unpack(_ENTRY, _chain(sectors, links, directory_start)))
    for name, start, length in entries:
        if name.decode("utf-16-le", "replace").split("\0")[0].lower() not in names:
            continue
        if length >= _SMALL_STREAM_BYTES:
            yield _chain(sectors, links, start)
        else:
            store = _chain(sectors, links, entries[0][1])
            small_sectors = [
                store[at : at + _SMALL_SECTOR_BYTES]
                for at in range(0, len(store), _SMALL_SECTOR_BYTES)
            ]
            small_links = _numbers(_chain(sectors, links, small_table_start))
            yield _chain(small_sectors, small_links, start)


def _table(sectors: list[bytes], in_header: list[int], next_list: int) -> list[int]:
    """For each sector, the next of its stream."""
    listed = list(in_header)
    for _ in sectors:  # a ring must end too
        if next_list >= _FIRST_MARK:
            break
        *further, next_list = _numbers(sectors[next_list])
        listed += further
    in_table = [at for at in listed if at < _FIRST_MARK][: len(sectors)]
    return _numbers(b"".join(sectors[at] for at in in_table if at < len(sectors)))


def _chain(sectors: list[bytes], links: list[int], at: int) -> bytes:
    """The stream that starts in sector `at`."""
    found: list[bytes] = []
    while at < len(sectors):
        if len(found) == len(sectors):
            raise ValueError("The sectors are linked in a ring.")
        found.append(sectors[at])
        at = links[at]
    return b"".join(found)


def _numbers(data: bytes) -> list[int]:
    return list(unpack_from(f"<{len(data) // 4}I", data))
