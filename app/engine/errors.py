"""The errors that the engine raises on purpose."""


class MoveoutError(ValueError):
    """Bad input. The message is one plain sentence, fit to show to the user as it is."""


class MissingSetting(MoveoutError):
    """The data leave open something that the user can supply. `setting` names the keyword argument that does."""

    def __init__(self, message: str, setting: str) -> None:
        super().__init__(message)
        self.setting = setting


def require(condition: object, message: str) -> None:
    if not condition:
        raise MoveoutError(message)
