"""The one exception that means "the input is wrong", not "the program is"."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the cause and is fit to show to the user."""


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a place, such as a file's name, before the message of any `InputError` inside."""
    try:
        yield
    except InputError as fault:
        raise InputError(f"{place}: {fault}") from None
