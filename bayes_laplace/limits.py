"""Sizes past which input is refused before anything is allocated.

They are choices, each far above any honest need, and docs/input-files.md lists them.
"""

from dataclasses import dataclass

MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 500_000_000  # a compressed workbook, once unpacked
MAX_WORKBOOK_CHARACTERS = 200_000_000  # with a shared or repeated text counted in each cell
MAX_FILE_CELLS = 30_000_000  # rows × columns in one file or sheet
MAX_FILE_LINES = 10_000_000
MAX_FILE_COLUMNS = 16_384  # those of a spreadsheet
MAX_SIZE = 5_000_000  # readings in one sample
MAX_TRIALS = 100_000_000  # Monte Carlo trials for one size
MAX_SIMULATED_READINGS = 20_000_000_000  # trials × n
MAX_HELD_READINGS = 20_000_000  # data sets × n in one cell of a study
MAX_DRAWS = 1_000_000  # posterior draws in one chain
MAX_CELLS = 100_000  # cells in one study
MAX_LABORATORIES = 1_000
MAX_FORMULA_LENGTH = 2_000


@dataclass(frozen=True, kw_only=True)
class ProportionalLimit:
    """What a file may swell to: `per_byte` for each of its bytes, between `always` and `most`."""

    unit: str
    always: int
    per_byte: int
    most: int

    def allowed(self, file_bytes: int) -> int:
        return min(max(self.always, self.per_byte * file_bytes), self.most)

    def described(self, file_bytes: int) -> str:
        allowed = self.allowed(file_bytes)
        limit = f"the limit of {allowed:,} {self.unit}"
        return limit if allowed == self.most else f"{limit} for a file of {file_bytes:,} bytes"


# Each cell out to a sheet's farthest takes about 70 bytes to load from ods, and 40 from Excel's
# formats, filled or not. So `always` costs about 0.2 GB, and admits two columns of full height.
WORKBOOK_CELLS = ProportionalLimit(unit="cells", always=3_000_000, per_byte=20, most=MAX_FILE_CELLS)
MAX_CELLS_PER_FILLED_CELL = 50  # past `always`: one long column may have a note in column AX
WORKBOOK_CHARACTERS = ProportionalLimit(
    unit="characters", always=10_000_000, per_byte=200, most=MAX_WORKBOOK_CHARACTERS
)
# Deflate reaches about 1000 to 1 on one short piece repeated, which no table of readings is.
UNPACKED_BYTES = ProportionalLimit(
    unit="bytes", always=20_000_000, per_byte=400, most=MAX_UNPACKED_BYTES
)
