"""Checks whose messages name the argument. The library checks the ranges."""

import numbers
import operator
from collections.abc import Sequence
from typing import SupportsIndex

import numpy as np


def real(name: str, value: object) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    try:
        return float(value)
    except OverflowError:
        raise ValueError(f"{name} is too large") from None


def seconds(name: str, value: object) -> float:
    number = real(name, value)
    if not number > 0:
        raise ValueError(f"{name} is {value}, but must be more than 0 seconds")
    return number


def whole(name: str, value: object, least: int = -(2**31), most: int = 2**31 - 1) -> int:
    if not isinstance(value, SupportsIndex):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} is {number}, but must be from {least} to {most}")
    return number


def choice(name: str, value: object, choices: Sequence[str]) -> int:
    """The value's index."""
    if isinstance(value, str) and value in choices:
        return choices.index(value)
    error = ValueError if isinstance(value, str) else TypeError
    raise error(f"{name} is {value!r}, but must be one of {', '.join(map(repr, choices))}")
