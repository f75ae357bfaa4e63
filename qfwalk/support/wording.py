"""Numbers as they stand in a sentence."""

from decimal import Decimal


def about(number: float) -> str:
    """A count in full below a million, and otherwise three digits."""
    if abs(number) < 10**6 and (number == int(number) or abs(number) >= 100):
        return f"{round(number):,}"
    if abs(number) >= 10**6:
        return f"{Decimal(number):.2e}".replace("e+", "e")
    return f"{number:.3g}"


def counted(number: float, noun: str, plural: str | None = None) -> str:
    return f"{about(number)} {noun if number == 1 else plural or noun + 's'}"


def percent(chance: float) -> str:
    """Never rounded to a certainty that it is not."""
    if 0.9995 <= chance < 1 - 1e-12:
        return "over 99.9%"
    return f"{100 * chance:.3g}%"


def duration(seconds: float) -> str:
    for unit, length in (("day", 86400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * length:
            return counted(round(seconds / length), unit)
    return counted(max(round(seconds), 1), "second")
