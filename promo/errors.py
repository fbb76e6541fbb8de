"""The errors a user can cause. Anything else is a fault of ours."""


class InputError(Exception):
    """Bad input. The message names the cause and, where there is one, the mend."""

    def __init__(self, message: str, code: str = "invalid") -> None:
        super().__init__(message)
        self.message = message
        self.code = code


class NotFoundError(InputError):
    """The request names something that does not exist."""


class ForbiddenError(InputError):
    """The caller is known, but may not do this."""


class UnavailableError(InputError):
    """Nothing was done, for a cause that will pass or that an operator can mend."""


class ConflictError(InputError):
    """The request is well formed, but contradicts what has already happened."""
