"""Lists as users type them and as messages show them."""

from collections.abc import Iterable, Sequence

MOST_SHOWN = 5


def listed(texts: Iterable[str]) -> list[str]:
    """The items of a repeatable option, each of which may hold several between commas or semicolons."""
    return [item.strip() for text in texts for item in text.replace(";", ",").split(",") if item.strip()]


def some_of(names: Sequence[str]) -> str:
    """The first few names, and how many more there are."""
    more = len(names) - MOST_SHOWN
    return ", ".join(names[:MOST_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
