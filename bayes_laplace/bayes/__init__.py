"""PyMC models and their sampling: the only importer of PyMC, nutpie and ArviZ.

`priors`, `kernels`, `conflict`, `fit`, `diagnostics`, `pareto`, `scrutiny` and `recognising` are
light. Import the rest inside the function that samples.

The built-in models stand in `graphs.py`. `laplace.py` and `hierarchical.py` give them their data,
`compiling/` keeps them compiled on disk, and `sampler.py` fits them. Chains that fail their
diagnostics, of any model, go through `retry.py`.

A user's model passes through these, in `user_model.py`:

    building.py       the function and one data set, to a PyMC model
    written.py        that model as it stands; form.py parts its graph into a form and numbers
    density.py        a form compiled once, with the numbers of any data set
    modes.py          where to start, and in what units
    inference/        the ways to sample it, besides nutpie in sampler.py
    second_route.py   the fit against own_posterior.py's quadrature, or chains from the priors
    workflow.py       the rest of a trace, for ArviZ
    traits.py         whether its likelihood can be compared with others; scrutiny.py, its LOO
"""

import logging
import warnings

# Notices about ArviZ's next version and about BLAS or a C++ compiler, which Numba replaces.
warnings.filterwarnings("ignore", r"\s*ArviZ is undergoing", FutureWarning)
warnings.filterwarnings("ignore", "PyTensor could not link to a BLAS", UserWarning)
logging.getLogger("pytensor.configdefaults").setLevel(logging.ERROR)
logging.getLogger("pytensor.tensor.blas").setLevel(logging.ERROR)
