"""What a run noticed, estimated and wants the user to know: the makings of run.json."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from mzbayes import __version__
from mzbayes.errors import InputError
from mzbayes.settings import Settings


@dataclass
class RunLog:
    """Stages add to it. It holds no clock time, so that equal runs give equal bytes."""

    settings: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, Any] = field(default_factory=dict)
    estimates: dict[str, Any] = field(default_factory=dict)
    diagnostics: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def used(self, stage: str, settings: Settings) -> None:
        self.settings[stage] = asdict(settings)

    def read_from(self, role: str, path: Path | None) -> None:
        if path is not None:
            with path.open("rb") as stream:
                digest = hashlib.file_digest(stream, "sha256").hexdigest()
            self.inputs[role] = {"file": path.name, "sha256": digest}

    def include(self, other: "RunLog") -> None:
        """Take in the log of an earlier stage."""
        self.settings |= other.settings
        # An earlier stage read the user's own file, and a later one what was made of it.
        self.inputs |= {role: file for role, file in other.inputs.items() if role not in self.inputs}
        self.estimates |= other.estimates
        self.diagnostics |= other.diagnostics
        for message in other.notes:
            self.note(message)
        for message in other.warnings:
            self.warn(message)

    def write(self, path: Path) -> None:
        record = {"version": __version__, **_plain(vars(self))}
        path.write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def read_logs(paths: Iterable[Path]) -> RunLog:
    """The logs that stages wrote with --log, or a run.json, as one."""
    merged = RunLog()
    for path in paths:
        try:
            record = json.loads(path.read_text(encoding="utf-8"))
            merged.include(RunLog(**{name: record[name] for name in vars(merged)}))
        except (ValueError, KeyError, TypeError):
            raise InputError(
                f"{path.name} is not an mzbayes log; give run.json or a file written with --log."
            ) from None
    return merged


def _plain(value: Any) -> Any:
    """JSON has no NaN, and knows neither numpy nor paths."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not abs(value) < float("inf"):
        return None
    return value.name if isinstance(value, Path) else value
