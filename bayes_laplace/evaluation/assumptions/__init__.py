"""Whether the readings bear out what the methods assume, and the warnings if not.

assessment         the checks that apply to one data set, and their warnings
plain_readings     the figures of the fit, of lag 1, of far readings and of ties
coarse_readings    what those need for censored and rounded readings
dependence         what the order of the readings shows, as a record and as warnings
"""
