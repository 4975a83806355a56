"""The parameters that ship, and a user's changes to them."""

import hashlib
import json
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import msgspec
import pandas as pd

from mzbayes.errors import InputError
from mzbayes.files.opening import open_text
from mzbayes.models.joint.columns import PHRASES
from mzbayes.models.joint.parameters import Parameters
from mzbayes.runlog import RunLog
from mzbayes.settings.evidence import KINDS

SHIPPED = Path(__file__).with_name("parameters.toml")
FITTED = SHIPPED.with_name("fitted.toml")


@cache
def default_parameters() -> Parameters:
    return msgspec.convert(
        _merged(*(tomllib.loads(path.read_text("utf-8")) for path in (SHIPPED, FITTED))), Parameters
    )


def _merged(values: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    return dict(values) | {
        name: {**values.get(name, {}), **section} if isinstance(section, Mapping) else section
        for name, section in changes.items()
    }


def changed_parameters(
    changes: Mapping[str, Any], source: str = "The parameters", start: Parameters | None = None
) -> Parameters:
    """The defaults, or `start`, with some values replaced, as in `{"links": {"coupling": 1.0}}`."""
    values = _merged(msgspec.to_builtins(start or default_parameters()), changes)
    try:
        parameters = msgspec.convert(values, Parameters)
    except msgspec.ValidationError as error:
        raise InputError(
            f"{source}: {str(error).replace('$.', '')}; see {SHIPPED} and {FITTED.name} for each name."
        ) from None
    columns = [name for kind in (PHRASES, *(kind.phrases for kind in KINDS)) for name in kind]
    columns = [name for name in columns if name.startswith("evidence_")]
    if unknown := set(parameters.evidence.left_out) - set(columns):
        raise InputError(
            f"{source}: evidence.left_out has '{min(unknown)}'; choose from {', '.join(columns)}."
        )
    return parameters


def read_parameters(path: Path) -> Parameters:
    """From TOML or JSON with the values to change, or from the run.json of a run to repeat."""
    with open_text(path) as stream:
        text = stream.read()
    try:
        changes = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"{path.name} is not a parameter file in TOML or JSON: {error}.") from None
    if isinstance(changes.get("settings"), dict):
        changes = changes["settings"].get("parameters")
    if not changes or not isinstance(changes, dict):
        raise InputError(f"{path.name} holds no parameters; give some of those in {SHIPPED}.")
    return changed_parameters(changes, path.name)


def checksum(parameters: Parameters) -> str:
    """Empty for the defaults, so that stored candidates stay usable when a release changes those."""
    digest = hashlib.sha256(msgspec.json.encode(parameters)).hexdigest()[:8]
    return "" if parameters == default_parameters() else digest


def warn_if_other(candidates: pd.DataFrame, parameters: Parameters, log: RunLog) -> None:
    if candidates["parameters"].iloc[0] != checksum(parameters):
        log.warn("The candidates were matched with other --parameters; give every stage the same file.")
