"""A measured number that says how sure it is."""

from dataclasses import dataclass
from typing import Literal

from treefit_core.tree import ROUNDING


@dataclass(frozen=True)
class Measure:
    """An `exact` value, an `estimate` with its 95% interval, or a `bound`.

    The true value of a bound lies from `low` to `high` for certain, and `value` is `low`.
    """

    value: float
    low: float
    high: float
    kind: Literal["exact", "estimate", "bound"]

    @classmethod
    def exact(cls, value: float) -> "Measure":
        return cls(float(value), float(value), float(value), "exact")

    @classmethod
    def between(cls, low: float, high: float, diameter: float) -> "Measure":
        if high <= low + ROUNDING * diameter:
            return cls.exact(low).without_rounding(diameter)
        return cls(float(low), float(low), float(high), "bound")

    @property
    def is_exact(self) -> bool:
        return self.kind == "exact"

    def without_rounding(self, diameter: float) -> "Measure":
        """With 0 for what is only floating-point rounding."""
        ends = (self.value, self.low, self.high)
        value, low, high = (end * (end > ROUNDING * diameter) for end in ends)
        return Measure(value, low, high, self.kind)

    def scaled(self, factor: float) -> "Measure":
        return Measure(self.value * factor, self.low * factor, self.high * factor, self.kind)

    @property
    def headline(self) -> str:
        return {"exact": "", "estimate": "≈ ", "bound": "≥ "}[self.kind] + number(self.value)

    @property
    def certainty(self) -> str:
        if self.kind == "estimate":
            return f"estimate; 95% interval {number(self.low, 4)} to {number(self.high, 4)}"
        return "exact" if self.is_exact else f"bound; at most {number(self.high)}"

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        return f"{self.headline} ({self.certainty})"


def number(value: float, digits: int = 3) -> str:
    """A number as people write it: three significant digits, and no exponent for everyday sizes."""
    if 10**digits <= abs(value) + 0.5 < 1e9:
        return f"{value:,.0f}"
    return f"{value + 0.0:.{digits}g}"


def error_number(value: float, diameter: float) -> str:
    """As `number`, but what is only floating-point rounding shows as 0."""
    return number(0.0 if abs(value) <= ROUNDING * diameter else value)
