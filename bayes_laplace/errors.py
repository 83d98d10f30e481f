"""The errors that users are meant to see."""


class InputError(ValueError):
    """Bad input. The message is one sentence that names the cause."""


class NoAnswerError(InputError):
    """The input is sound, but this method has no answer for it."""
