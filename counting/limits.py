"""The sizes past which input is refused."""

MAX_FILE_BYTES = 128 * 1024 * 1024
MAX_CANDIDATES = 500

# Lines or rows of ballots. A line with a weight is one line.
MAX_LINES = 5_000_000

# All weights together. The engine's error bound needs every sum of weights to be exact as a
# float, that is, below 2**53.
MAX_BALLOTS = 10**15

# Characters in one line of text. A ballot that ranks 500 long names needs a twentieth of this.
MAX_LINE_LENGTH = 1_000_000

MAX_NAME_LENGTH = 500

MAX_COLUMNS = 2_000

# A workbook is a zip archive, and a sheet is held in memory as a full rectangle of cells.
MAX_UNPACKED_BYTES = 256 * 1024 * 1024
MAX_SHEET_CELLS = 15_000_000

# Rows times columns of a table in a text file, which is read row by row.
MAX_TABLE_CELLS = 200_000_000

# With its spares it stays below `proofs.MAX_CREDENTIALS`, which bounds a trustee's work.
MAX_VERIFIABLE_ROLL = 20_000
