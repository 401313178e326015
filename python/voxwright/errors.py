"""What can go wrong, and the account of what a file, release or server could not hold."""

import inspect
import json
import warnings
from typing import NamedTuple


class Error(Exception):
    """The base of voxwright's exceptions. The message names the file or address, and the cause."""


class InvalidError(Error, ValueError):
    """A file, setting or argument is malformed."""


class TooLargeError(Error, ValueError):
    """The input is larger than a documented limit."""


class ImpossibleError(Error):
    """The input is well formed, but what it asks for cannot be done."""


class FileError(Error, OSError):
    """The file system refused."""


class NetworkError(Error, ConnectionError):
    """A connection failed or timed out. Trying again may work."""


class RefusedError(Error):
    """A server or a save understood the request, and refused it."""


class VoxwrightWarning(UserWarning):
    """The work was done, but something about it should be known."""


class LossWarning(VoxwrightWarning):
    """Something was left out, or another thing stands in for it."""


class Loss(NamedTuple):
    """One kind of thing that did not survive."""

    what: str
    became: str | None
    amount: int

    def __str__(self) -> str:
        fate = f" became {self.became}" if self.became else ": left out"
        return f"{self.what}{fate} ({self.amount})"


def warn(message: str, category: type[Warning] = VoxwrightWarning) -> None:
    """Warns at the user's own line, however deep in the package this is called."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def account(report: str, doing: str, strict: bool = False) -> list[Loss]:
    """The losses in a JSON list. Any at all are a warning, or an error if `strict`."""
    listed = json.loads(report)
    losses = [Loss(it["what"], it["became"], it["count"]) for it in listed]
    advice = [it["advice"] for it in listed if "advice" in it]
    message = "\n  ".join([f"changed in {doing}:", *map(str, losses), *advice])
    if losses and strict:
        raise ImpossibleError(message)
    if losses:
        warn(message, LossWarning)
    return losses
