"""Options, declared once. Commands and Galaxy forms follow from these classes, which import no numerics."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from mzbayes.errors import InputError

# The packages of `mzbayes.models`, the default first.
MODELS = ("joint", "ipa", "probmetab")


@dataclass(frozen=True)
class Option:
    """A setting's type, default, range and help. `label` is its title on a form, with the unit."""

    kind: type
    default: Any
    label: str
    help: str
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    required: bool = False
    repeatable: bool = False
    advanced: bool = True
    models: tuple[str, ...] = MODELS  # Those that obey it.

    def __post_init__(self) -> None:
        # A main option's help is read by newcomers, and names its model in its own words.
        if self.models != MODELS and self.advanced:
            object.__setattr__(self, "help", f"{' and '.join(self.models)} only: {self.help}")

    def field(self) -> Any:
        if self.required:
            return field(metadata={"option": self})
        return field(default=self.default, metadata={"option": self})

    def check(self, name: str, value: Any) -> None:
        if value is None:
            if self.required:
                raise InputError(f"{flag(name)} is needed. {self.help}")
        elif self.choices and value not in self.choices:
            raise InputError(f"{flag(name)} is '{value}'; choose one of {', '.join(self.choices)}.")
        elif self.kind in (int, float):
            low = -math.inf if self.minimum is None else self.minimum
            high = math.inf if self.maximum is None else self.maximum
            if not (low <= value <= high and math.isfinite(value)):
                raise InputError(
                    f"{flag(name)} is {value:g}, but must lie between {low:g} and {high:g}. {self.help}"
                )


def option(kind: type, default: Any, label: str, help: str, **details: Any) -> Any:
    """Declare a field of a `Settings` class."""
    return Option(kind, default, label, help, **details).field()


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Base of each stage's settings. Values are checked however they arrive: command, form or notebook."""

    @classmethod
    def options(cls) -> dict[str, Option]:
        return {entry.name: entry.metadata["option"] for entry in fields(cls)}

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> Self:
        """From those of the values that are its options."""
        return cls(**{name: values[name] for name in cls.options() if name in values})

    def ignored_by(self, model: str) -> list[str]:
        """The options that were changed from their defaults, and that the model does not obey."""
        foreign = {name: option for name, option in self.options().items() if model not in option.models}
        return [flag(name) for name, option in foreign.items() if getattr(self, name) != option.default]

    def __post_init__(self) -> None:
        for name, declared in self.options().items():
            value = getattr(self, name)
            for item in value if declared.repeatable else (value,):
                declared.check(name, item)
