"""What programs and workflows are written against, as lines of text that every later release must have."""

import ast
import inspect
import json
import re
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from types import FunctionType

from galaxy.util.xml_macros import load

from mzbayes.cli import STAGES, UTILITIES


def commands() -> Iterator[str]:
    for stage in (*STAGES, *UTILITIES):
        for option in import_module(f"mzbayes.cli.{stage.replace('-', '_')}").command.params:
            for flag in (word for word in option.opts + option.secondary_opts if word.startswith("-")):
                yield f"{stage} {flag}"
                yield from (f"{stage} {flag} {choice}" for choice in getattr(option.type, "choices", ()))


def galaxy(root: Path) -> Iterator[str]:
    """Tools with the paths of their fields and outputs, and workflows with the labels of theirs."""
    for path in root.glob("tools/mzbayes_*.xml"):
        tool = load(str(path)).getroot()
        for field in tool.iterfind("inputs//param"):
            groups = [group.get("name") for group in field.iterancestors("section", "conditional", "repeat")]
            name = field.get("name") or field.get("argument").lstrip("-").replace("-", "_")
            yield f"{tool.get('id')} takes {'|'.join([*reversed(groups), name])}"
        yield from (f"{tool.get('id')} gives {output.get('name')}" for output in tool.find("outputs"))
    for path in root.glob("workflows/*/*.ga"):
        for step in json.loads(path.read_text())["steps"].values():
            if step["type"] != "tool":
                yield f"{path.stem} takes {step['label']}"
            yield from (f"{path.stem} gives {output['label']}" for output in step["workflow_outputs"])


def python_names(root: Path) -> Iterator[str]:
    """What each package exports (its `__all__`, or else what it defines), and what the manual names."""
    for path in root.glob("lib/**/__init__.py"):
        package = import_module(".".join(path.parent.relative_to(root / "lib").parts))
        yield from (f"{package.__name__}.{name}" for name in getattr(package, "__all__", _defined(path)))
    for path in (root / "lib/mzbayes/schemas.py", *root.glob("lib/mzbayes/settings/[a-z]*.py")):
        module = ".".join(path.with_suffix("").relative_to(root / "lib").parts)
        yield from (f"{module}.{name}" for name in _defined(path))
    for page in (root / "README.md", *root.glob("docs/*.md")):
        text = page.read_text()
        for module, names in re.findall(r"^from (mzbayes\S*) import (.*)", text, re.MULTILINE):
            yield from (f"{module}.{name}" for name in names.split(", "))
        for name in re.findall(r"`(?:mzbayes\.)?([a-z_]+(?:\.\w+)+)[`(]", text):
            if _exists(f"mzbayes.{name}"):
                yield f"mzbayes.{name}"


def arguments(name: str) -> list[str]:
    """Those of a function or class. The ones that can be given by position carry their number."""
    value = resolve_name(name)
    if not isinstance(value, FunctionType | partial | type) or issubclass(_kind(value), Exception):
        return []
    return [
        entry.name if entry.kind == entry.KEYWORD_ONLY else f"{number}:{entry.name}"
        for number, entry in enumerate(inspect.signature(value).parameters.values())
    ]


def _kind(value: object) -> type:
    return value if isinstance(value, type) else type(value)


def _defined(path: Path) -> list[str]:
    names = []
    for node in ast.parse(path.read_text()).body:
        targets = getattr(node, "targets", [getattr(node, "target", node)])
        names += [getattr(target, "id", getattr(target, "name", "_")) for target in targets]
    return [name for name in names if not name.startswith("_")]


def _exists(name: str) -> bool:
    try:
        resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return True
