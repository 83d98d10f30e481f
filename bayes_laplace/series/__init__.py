"""Readings taken in time: batch medians, checks of independence, and data for plots.

NumPy and SciPy only. Routines take one series, shape (n,), or a batch of them, shape
(series, n), in the order of reading. They return one entry for each series.
"""
