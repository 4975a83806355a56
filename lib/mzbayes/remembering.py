"""Work that both passes of one run would do alike is done once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
R = TypeVar("R")

_MEMORY: ContextVar[dict[object, Any] | None] = ContextVar("memory", default=None)


@contextmanager
def remembering() -> Iterator[Callable[[], None]]:
    """Within the block, nothing that a `remembered` function takes or gives may be changed in place.

    Gives a function that forgets all so far.
    """
    memory: dict[object, Any] = {}
    token = _MEMORY.set(memory)
    try:
        yield memory.clear
    finally:
        _MEMORY.reset(token)


def remembered(function: Callable[P, R]) -> Callable[P, R]:
    """Within `remembering`, the very same objects and equal texts give the result that they gave before."""

    @wraps(function)
    def recall(*args: P.args, **kwargs: P.kwargs) -> R:
        memory = _MEMORY.get()
        if memory is None or kwargs:
            return function(*args, **kwargs)
        key = (function, *(value if isinstance(value, str) else id(value) for value in args))
        if key not in memory:
            # The arguments are kept too, or other objects could come to have their ids.
            memory[key] = function(*args, **kwargs), args
        return cast(R, memory[key][0])

    return recall
