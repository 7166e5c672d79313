"""Warnings that point at the caller's line."""

import inspect
import warnings


def warn(message: str) -> None:
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def warn_of(messages: list[str]) -> None:
    for message in messages:
        warn(message)
