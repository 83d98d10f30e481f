"""The ways of inference besides nutpie. Each is PyMC's own, run on the compiled density.

stand_in.py      the density as a PyMC model of one vector
steps.py         NUTS, Metropolis and slice sampling
smc.py           sequential Monte Carlo
variational.py   ADVI
pathfinder.py    Pathfinder
registry.py      each by its name
"""
