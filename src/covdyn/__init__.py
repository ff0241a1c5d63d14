"""Covariance dynamics: multivariate volatility models and the replication of their papers.

The names in `__all__` are the public interface; the subpackages are not. They are listed in
`__init__.pyi`, and each is imported on first use, so that the command line starts quickly.
"""


def _read_homes():
    """Each public name's module. This imports nothing, as Ctrl-C cannot be caught yet."""
    with open(__file__ + "i", encoding="utf-8") as stub:  # noqa: PTH123
        imports = stub.read().replace("(", " ").split("\nfrom ")[1:]
    return {name: home for home, _, name, *_ in map(str.split, imports)}


_HOMES = _read_homes()
__all__ = sorted(_HOMES)


def __getattr__(name):
    from importlib import import_module

    if name == "__version__":
        return import_module("importlib.metadata").version("covdyn")
    if name not in _HOMES:
        raise AttributeError(f"module 'covdyn' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__():
    return [*__all__, "__version__"]
