"""One data set or two: results side by side, their δ, and what follows from them.

one_data_set, two_series     everything that `evaluate` and `difference` give
side_by_side, differences    each method's result
result, uses, method_set     one result, what it is used for, and several
assumptions, doubts          tests of the readings, and their warnings
coarse_checks                those tests for censored and rounded readings
limits_of_draws              what a result from draws must not claim
predicting, prior_shifts     models ranked by LOO, predictive checks, and what priors did
type_b, combining, budget    Type B components, sums by convolution, and the GUM beside them
terms                        contributions as the GUM counts them
questions, decisions         bounds, conformity, limits for readings
series_size                  how many readings a target takes
curves, density              the numbers behind figures
coefficient_table            those of `table`
"""
