"""Counts and shares in words."""

import math


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def percent_text(percent: float) -> str:
    """Rounding must not make it look whole, or like nothing."""
    if 0 < percent < 0.1:
        return "under 0.1%"
    if 0 < percent < 1 or 99.5 <= percent < 100:
        return f"{math.floor(percent * 10) / 10:.1f}%"
    return f"{percent:.0f}%"
