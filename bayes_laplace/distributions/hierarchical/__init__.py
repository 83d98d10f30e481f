"""The posterior of the hierarchical Laplace model of a comparison, without sampling.

likelihood.py   the density of one laboratory's result, given μ and τ
cells.py        a log density of two variables, interpolated and integrated on rectangles
marginal.py     the distribution of either variable, from those rectangles
posterior.py    the model, and the rectangles that it needs for a stated accuracy
"""
