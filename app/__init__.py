"""Entry points and wiring: the command line and the window."""

import os

# Our own threads do the parallel work. BLAS's would slow the start and spin beside them, and it
# counts them as NumPy is imported, which is why this comes before anything else.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
