"""Factor determinants, resultants and other black-box polynomials without expanding them.

>>> import cmshl
>>> cmshl.det([["a", "b"], ["b", "a"]])
(a + b)*(a - b)

An input is a string in any syntax that cmshl reads, or an object of SymPy, SymEngine, python-flint, Sage or NumPy.
None of those is required. `Options` lists the keywords that every function takes.
"""

from ._box import factor_box
from ._errors import BoxError, Error, InputError, InputWarning, InternalError, LimitError, MemoryLimitError
from ._functions import charpoly, det, discriminant, eliminate, factor, gcd, read, resultant, solve
from ._native import __version__
from ._options import Options
from ._polynomial import Polynomial
from ._progress import Progress
from ._result import Result, Shape

__all__ = [
    "BoxError",
    "Error",
    "InputError",
    "InputWarning",
    "InternalError",
    "LimitError",
    "MemoryLimitError",
    "Options",
    "Polynomial",
    "Progress",
    "Result",
    "Shape",
    "__version__",
    "charpoly",
    "det",
    "discriminant",
    "eliminate",
    "factor",
    "factor_box",
    "gcd",
    "read",
    "resultant",
    "solve",
]

# Pickles and tracebacks then name the classes by their public path.
for _class in map(globals().get, __all__):
    if isinstance(_class, type):
        _class.__module__ = __name__
