"""Write tools/options.xml: each command's settings as form fields, and as words of its command line."""

import re
from collections.abc import Collection
from importlib import import_module
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from layout import TOOLS

from mzbayes.cli import STAGES
from mzbayes.cli.base import SettingOption, StageCommand
from mzbayes.settings import Option, flag
from mzbayes.settings.annotate import MAIN_OPTIONS, TOPICS
from mzbayes.settings.evidence import FILES, USERS_FILES, EvidenceFile

OPTIONS_FILE = TOOLS / "options.xml"
FIELD_TYPES = {bool: "boolean", int: "integer", float: "float", str: "text"}
# Galaxy's administrator decides these, not the user.
FROM_THE_JOB = {"threads": r'--threads "\${GALAXY_SLOTS:-1}"'}
SUGGESTIONS = {"organism": ("any", "human", "mouse", "yeast", "ecoli", "plant")}
# `annotate` has a section of options per topic. Stored workflows name these outside any section.
ANNOTATE_TOP_LEVEL = (*MAIN_OPTIONS, "model", "outputs")


def options_xml() -> str:
    macros = Element("macros")
    macros.append(Comment(" Written by `make forms` from lib/mzbayes/settings. Edit those, not this file. "))
    fields: dict[tuple[str, Option], str] = {}
    # `annotate` comes last, so that a field is named after the stage that it belongs to.
    for stage in sorted(STAGES, key=lambda name: name == "annotate"):
        command = import_module(f"mzbayes.cli.{stage}").command
        form = Element("xml", name=f"{stage}_options")
        main = Element("xml", name=f"{stage}_main_options") if stage == "annotate" else form
        words = []
        for name, declared in _declared(command).items():
            if name in FROM_THE_JOB:
                words.append(FROM_THE_JOB[name])
                continue
            if (name, declared) not in fields:
                fields[name, declared] = f"{stage}_{name}_field"
                SubElement(macros, "xml", name=fields[name, declared]).append(_field(name, declared))
            up_front = name in ANNOTATE_TOP_LEVEL if stage == "annotate" else not declared.advanced
            parent = (main if name in MAIN_OPTIONS else form) if up_front else _section(form, command, name)
            SubElement(parent, "expand", macro=fields[name, declared])
            place = name if up_front else f"{parent.get('name')}.{name}"
            words.append(_words(name, declared, place))
        macros.extend(dict.fromkeys([main, form]))
        token = SubElement(macros, "token", name=f"@{stage.upper()}_OPTIONS@")
        token.text = "".join(f"\n        {line}" for line in words) + "\n    "
    macros.extend(_evidence_files("priors", FILES.values(), "$"))
    macros.extend(_evidence_files("annotate", USERS_FILES.values(), "$known."))
    indent(macros, "    ")
    return tostring(macros, encoding="unicode").replace(" />", "/>") + "\n"


def _evidence_files(stage: str, files: Collection[EvidenceFile], place: str) -> list[Element]:
    """Their fields, the list of their datasets, and their words on the command line."""
    form = Element("xml", name=f"{stage}_evidence_files")
    for file in files:
        field = SubElement(form, "param", argument=flag(file.option), type="data")
        field.attrib |= {"format": "tabular" if file.from_stage else "@ANY_TABLE@", "optional": "true"}
        field.attrib |= {"label": file.label, "help": file.help.replace("`", "'")}
    datasets, words = (
        Element("token", name=f"@{stage.upper()}_EVIDENCE_{part}@") for part in ("FILES", "WORDS")
    )
    datasets.text = ", ".join(place + file.option for file in files)
    words.text = " ".join(f"$files('{flag(file.option)}', {place}{file.option})" for file in files)
    return [form, datasets, words]


def _declared(command: StageCommand) -> dict[str, Option]:
    options = {
        str(entry.name): entry.declared for entry in command.params if isinstance(entry, SettingOption)
    }
    if command.name == "annotate":
        by_class = [name for kind in command.settings.values() for name in kind.options()]
        options = {name: options[name] for name in (*ANNOTATE_TOP_LEVEL, *by_class) if name in options}
    return options


def _section(form: Element, command: StageCommand, option: str) -> Element:
    name, title = "advanced", "Advanced options"
    if command.name == "annotate":
        owner = next(kind for kind in command.settings.values() if option in kind.options())
        topic = re.sub(r"(?<!^)(?=[A-Z])", "_", owner.__name__.removesuffix("Settings")).lower()
        name, title = f"{topic}_options", f"Advanced: {TOPICS[owner]}"
    known = form.find(f"section[@name='{name}']")
    return SubElement(form, "section", name=name, title=title, expanded="false") if known is None else known


def _field(name: str, declared: Option) -> Element:
    if declared.repeatable and not declared.choices:
        repeat = Element("repeat", name=name, title=declared.label, min="0", help=_help(declared))
        entry = SubElement(repeat, "param", name="entry", argument=flag(name))
        entry.attrib |= {"type": FIELD_TYPES[declared.kind], **_range(declared), "optional": "false"}
        entry.set("label", declared.label)
        _guard_text(entry)
        return repeat
    field = Element("param", argument=flag(name))
    field.set("type", "select" if declared.choices else FIELD_TYPES[declared.kind])
    if declared.kind is bool:
        field.attrib |= {"truevalue": flag(name), "falsevalue": flag(f"no_{name}")}
        field.set("checked", str(declared.default).lower())
    else:
        if not declared.choices:
            # With both limits of its own a field gets a slider, which would make an empty one look set.
            sliding = declared.default is not None or len(_range(declared)) < 2
            (field if sliding else SubElement(field, "validator", type="in_range")).attrib |= _range(declared)
            field.set("value", _text(declared.default))
        elif declared.repeatable:
            field.set("multiple", "true")
        field.set("optional", str(declared.default in (None, "", ()) and not declared.required).lower())
    field.attrib |= {"label": declared.label, "help": _help(declared)}
    chosen = declared.default if declared.repeatable else (declared.default,)
    for choice in declared.choices or SUGGESTIONS.get(name, ()):
        selected = {"selected": "true"} if declared.choices and choice in chosen else {}
        SubElement(field, "option", {"value": choice, **selected}).text = choice
    _guard_text(field)
    return field


def _guard_text(field: Element) -> None:
    if field.get("type") == "text":
        SubElement(field, "expand", macro="one_line_of_text")


def _range(declared: Option) -> dict[str, str]:
    limits = {"min": declared.minimum, "max": declared.maximum}
    return {end: _text(limit) for end, limit in limits.items() if limit is not None}


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)


def _help(declared: Option) -> str:
    """Galaxy reads help as HTML, and a form shows by itself what may be repeated."""
    text = declared.help.replace(" May be repeated.", "").replace("Default:", "If left empty:")
    return text.replace("&", "&amp;").replace("<", "&lt;").replace("`", "")


def _words(name: str, declared: Option, place: str) -> str:
    if declared.kind is bool:
        return f"${place}"
    helper = "option" if not declared.repeatable else "choices" if declared.choices else "entries"
    return f"${helper}('{flag(name)}', ${place})"


if __name__ == "__main__":
    OPTIONS_FILE.write_text(options_xml(), encoding="utf-8")
