"""Reference values and degrees of equivalence of a laboratory comparison.

A method's docstring is its description in reports, so its formulas stand in comments and in the
routines that it calls. Arrays are flat, with one entry for each laboratory, unless they say more.
"""
