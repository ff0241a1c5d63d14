"""How large a file may be. The limits lie above what users bring, and keep a wrong file cheap."""

from covdyn._errors import InputError

COLUMNS = 50_000  # the full matrix of 223 assets in one row, or a triangle of 315
LINE_BYTES = 4 << 20
UNPACKED_BYTES = 256 << 30  # of a file that is read piece by piece
WHOLE_BYTES = 2 << 30  # of one that is held in memory
WORKBOOK_BYTES = 512 << 20
WORKBOOK_CELLS = 20_000_000
CELLS = 500_000_000  # of the result, which a sparse file fills with gaps
ARCHIVE_FILES = 10_000
# Real data packs 3 to 30 times. Below the floor, any ratio is harmless.
PACKING_RATIO, PACKING_FLOOR = 200, 64 << 20


def check_columns(count: int) -> None:
    if count > COLUMNS:
        raise InputError(f"there are {count:,} columns, and the limit is {COLUMNS:,}")


def check_cells(count: int) -> None:
    if count > CELLS:
        raise InputError(f"its dates and assets make {count:,} values, and the limit is {CELLS:,}")


def line_too_long() -> InputError:
    return InputError(f"a line is longer than the limit of {LINE_BYTES >> 20} MB")


def check_size(unpacked: int, most: int, packed: int | None = None) -> None:
    if unpacked > most:
        raise InputError(f"its content is larger than the limit of {most >> 20:,} MB; split it")
    if packed is not None and unpacked > max(PACKING_FLOOR, PACKING_RATIO * packed):
        raise InputError(
            f"it unpacks to more than the limit of {PACKING_RATIO} times its size; if it is sound, "
            "unpack it first"
        )
