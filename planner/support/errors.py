"""The one exception that means "the input is wrong", not "the program is"."""


class InputError(ValueError):
    """Bad input. The message names the cause and is fit to show to the user."""
