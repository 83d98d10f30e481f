"""PyMC models as machine code: the one place for whatever leans on Numba's or nutpie's insides.

The interface:

    from_pymc.compile_model    a PyMC model to a `Compiled`, which takes seconds
    built_in.built_in          a built-in model, from its file or else from PyMC
    compiled.Compiled          that model: `free`, `with_data` and `log_and_gradient` at a point
    batches                    its density, and its variables, at many points
    nuts.run_chains            its draws by nutpie

Behind it are `machine_code.py`, which turns a compiled model to bytes and back, and `cache.py`,
which keeps those in files.

What is used here that the libraries do not promise:

    nutpie   the fields of its compiled model, the C signatures of that model's two functions,
             and the layout of its raw trace
    Numba    the object code of a `CFunc`, and the start of its runtime

A change in Numba only means that models are compiled in every run, and a test fails. A change in
nutpie would stop sampling, so pyproject.toml bounds its version. It was tried on:

    Python   nutpie    Numba    llvmlite   PyMC     PyTensor
    3.11     0.16.8    0.65.1   0.47.0     5.28.5   2.38.3
    3.13     0.16.11   0.68.1   0.50.0     6.5.0    3.4.1
"""
