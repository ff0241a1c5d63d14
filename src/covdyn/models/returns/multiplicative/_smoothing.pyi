from covdyn._typing import FloatArray

def window_sums(
    x: FloatArray, first: int, targets: FloatArray, sources: FloatArray, out: FloatArray
) -> None: ...
