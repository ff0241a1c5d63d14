"""Reading R data files."""

import warnings
from pathlib import Path
from typing import Any

from covdyn._errors import InputError


def read_r_objects(path: Path) -> dict[str, Any]:
    """The objects that R's `save` wrote, by name. The file's name need not end in .rda."""
    import rdata

    try:
        # rdata warns of each R class that it reads as a plainer one.
        with warnings.catch_warnings(action="ignore"):
            return rdata.read_rda(path)
    except Exception as error:  # a damaged file can fail anywhere in the parser
        raise InputError(f"{path}: cannot be read as an R data file: {error}") from None
