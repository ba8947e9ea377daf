"""The error that users can act on."""


class UserError(Exception):
    """A problem with the config or the results folder. It is shown without a traceback."""


class InputError(UserError, ValueError):
    """A problem with a user's data, or with the analysis asked of them."""
