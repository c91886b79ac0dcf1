"""The errors that the library raises on purpose."""


class InputError(ValueError):
    """Data or an option that cannot be used. The message names the cause and the cure."""


class LimitError(InputError):
    """Input past a stated limit. The message names the limit and the alternative."""
