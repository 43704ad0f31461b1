"""Smooth stand-ins for the mean and the max of the errors."""

from typing import NamedTuple


class Loss(NamedTuple):
    """Σ √(e² + width²) for the mean error, and Σ cosh(e / width) for the max error.

    Both tend to the true objective as `width` falls. `peak` is the present max error, by which the
    exponentials are kept in range.
    """

    for_max: bool
    width: float
    peak: float
