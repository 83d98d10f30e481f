"""The ways of inference. All but nutpie are PyMC's own, run on the compiled density.

sampler.py       nutpie's NUTS, for the built-in models and by default for users'
stand_in.py      the density as a PyMC model of one vector
steps.py         NUTS, Metropolis and slice sampling
smc.py           sequential Monte Carlo
variational.py   ADVI
pathfinder.py    Pathfinder
registry.py      each by its name
"""
