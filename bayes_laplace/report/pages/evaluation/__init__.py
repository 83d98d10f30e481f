"""The reports on one series of readings, and on the difference of two.

one_series, difference    the two pages
series                    why a result was chosen, whether there is a value, and figures in time
checks                    what the tests of the assumptions found
budget, decisions         Type B components; bounds, conformity and limits
models                    sampled models, and what priors did
"""
