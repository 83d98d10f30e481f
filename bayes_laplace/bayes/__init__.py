"""PyMC models and their sampling: the only importer of PyMC, nutpie and ArviZ.

`priors`, `kernels`, `conflict` and `fit` are light. Import the rest inside the function that
samples.
"""

import logging
import warnings

# Notices about ArviZ's next version and about BLAS or a C++ compiler, which Numba replaces.
warnings.filterwarnings("ignore", r"\s*ArviZ is undergoing", FutureWarning)
warnings.filterwarnings("ignore", "PyTensor could not link to a BLAS", UserWarning)
logging.getLogger("pytensor.configdefaults").setLevel(logging.ERROR)
