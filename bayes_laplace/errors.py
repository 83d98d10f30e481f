"""The errors that users are meant to see."""


class InputError(ValueError):
    """Bad input. The message is one sentence that names the cause.

    It is a `ValueError`. On the command line it gives the exit status 2.

    Examples
    --------
    >>> import bayes_laplace as bl
    >>> try:
    ...     bl.evaluate([59.26], "mean")
    ... except bl.InputError as error:
    ...     print(error)
    One value has no spread: at least two readings are needed.
    """


class ReadingsError(InputError):
    """These readings cannot be evaluated, though others could be with the same options."""


class NoAnswerError(InputError):
    """The input is sound, but this method has no answer for it.

    It is an `InputError`. Where methods run side by side, one without an answer does not raise
    it: its result gives the reason as `unavailable`.

    Examples
    --------
    >>> import bayes_laplace as bl
    >>> try:
    ...     bl.reference_values([9, 10, 12], methods=["weighted-mean"])
    ... except bl.NoAnswerError as error:
    ...     print(error)
    weighted-mean: It needs the laboratories' uncertainties.
    """
