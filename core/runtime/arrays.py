"""Array types. In a kernel's annotations they also give its one compiled signature.

`I32x2` is a writable, C-contiguous `int32` array of two dimensions, and so on.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Boolx1 = Annotated[NDArray[np.bool_], 1]
Boolx2 = Annotated[NDArray[np.bool_], 2]
U8x1 = Annotated[NDArray[np.uint8], 1]
U8x2 = Annotated[NDArray[np.uint8], 2]
U8x3 = Annotated[NDArray[np.uint8], 3]
U64x1 = Annotated[NDArray[np.uint64], 1]
U64x2 = Annotated[NDArray[np.uint64], 2]
U64x3 = Annotated[NDArray[np.uint64], 3]
I32x1 = Annotated[NDArray[np.int32], 1]
I32x2 = Annotated[NDArray[np.int32], 2]
I64x1 = Annotated[NDArray[np.int64], 1]
I64x2 = Annotated[NDArray[np.int64], 2]
I64x3 = Annotated[NDArray[np.int64], 3]
F32x1 = Annotated[NDArray[np.float32], 1]
F32x2 = Annotated[NDArray[np.float32], 2]
F32x3 = Annotated[NDArray[np.float32], 3]
F64x1 = Annotated[NDArray[np.float64], 1]
F64x2 = Annotated[NDArray[np.float64], 2]
F64x3 = Annotated[NDArray[np.float64], 3]
