"""The error that users can act on."""


class UserError(Exception):
    """A problem with the config or the results folder. It is shown without a traceback."""
