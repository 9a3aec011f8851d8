"""Names for the array types that the calculations pass around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

DEFAULT_SEED = 1
"""Every random result repeats exactly unless the caller asks for another seed."""
