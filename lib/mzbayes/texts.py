"""Lists as users type them and as messages show them."""

from collections.abc import Iterable

LONGEST_SHOWN = 80


def listed(texts: Iterable[str]) -> list[str]:
    """The items of a repeatable option, each of which may hold several between commas or semicolons."""
    return [item.strip() for text in texts for item in text.replace(";", ",").split(",") if item.strip()]


def some_of(items: Iterable[object], most: int = 8) -> str:
    """The first few names, and how many more there are."""
    names = [str(item)[:LONGEST_SHOWN] for item in items]
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
