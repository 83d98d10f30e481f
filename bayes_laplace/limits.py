"""Sizes past which input is refused before anything is allocated."""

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
