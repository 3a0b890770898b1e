"""What the adjustable copy of the library calls at each site. It is imported as `knobs`."""

import numpy as np
from numba import types
from numba.extending import intrinsic, overload

FACTORS = np.ones(10_000)
SEEN = {}


def noted(place, value):
    """Keep the site's positive, finite floats."""
    if isinstance(value, float) or (isinstance(value, np.ndarray) and value.dtype == np.float64):
        SEEN.setdefault(place, set()).update(x for x in np.ravel(value)[:9] if 0 < x < np.inf)
    return value


def factor(place):
    return float(FACTORS[place])


@intrinsic
def _float_at(_, address):
    def load(context, builder, signature, arguments):
        pointer = context.get_value_type(types.CPointer(types.float64))
        return builder.load(builder.inttoptr(arguments[0], pointer))

    return types.float64(types.intp), load


@overload(factor)
def _compiled_factor(place):
    """numba would freeze a global array, so compiled code reads this one by its address."""
    first = FACTORS.ctypes.data
    return lambda place: _float_at(first + 8 * place)
