from covdyn._typing import FloatArray, IntArray

def likelihoods(
    returns: FloatArray,
    assets: IntArray,
    parameters: FloatArray,
    asymmetric: bool,
    student: bool,
    values: FloatArray,
    gradients: FloatArray,
    hessians: FloatArray,
) -> None: ...
def accumulate(news: FloatArray, beta: FloatArray, path: FloatArray) -> None: ...
