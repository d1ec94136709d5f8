"""Refusals. Each message is a sentence for the person who asked."""

from regrasp.signals.errors import InputError


class ForbiddenError(InputError):
    """The role does not allow it, or nobody is signed in."""


class MissingError(InputError):
    """There is no such record."""


class ConflictError(InputError):
    """Somebody else has changed the record since it was read."""


class StaleVersionError(ConflictError):
    """`change` says who changed what, and when."""

    def __init__(self, change: str) -> None:
        super().__init__(
            f"{change}. Your change was not saved. Reload the page, and make it again."
        )
        self.change = change
