"""The one error that users see."""


class InputError(ValueError):
    """Bad input. The message is one line: where the fault is, what it is, and the remedy."""
