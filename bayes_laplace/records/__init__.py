"""The schema of results.json: the records that cross from computing to reporting.

    kinds.py        every kind of file, by its key `kind`
    evaluate.py     "evaluate" and "groups"
    laboratory.py   "difference", and the budget and decisions of "evaluate"
    assumptions.py  the tests of the readings, in "evaluate" and "difference"
    workflow.py     LOO, predictive checks and the priors' effect, in "evaluate"
    line.py         "line"
    table.py        "table"
    consensus.py    "consensus" and "consensus-groups"
    propagate.py    "propagate" and "formulas"
    study.py        "validate"
    result.py       one method's answer, and several side by side
    details.py      what only some methods add to their answer
    covariance.py   covariance matrices and budgets
    envelope.py     what every kind has, and where its input and code came from
    numbers.py      how numbers and arrays differ between Python and JSON
    as_json.py      from the one to the other

`NotRequired` marks a key that only some records have, or that older results files lack.
"""
