"""Each tool's form, as Galaxy expands it, against its command. After a change of settings: `make forms`."""

import re
from importlib import import_module
from pathlib import Path

import click
import pytest
from galaxy.util.xml_macros import load

from mzbayes import __version__
from mzbayes.cli import STAGES
from mzbayes.cli.base import SettingOption

TOOLS = Path(__file__).resolve().parents[2] / "tools"
NOT_IN_GALAXY = {"--help", "--help-all", "--version", "--send-to-cytoscape", "--cytoscape-port"}
SET_BY_THE_TOOL = {"--output", "--out-dir", "--log", "--summary", "--threads"}
TYPES = {bool: "boolean", int: "integer", float: "float", str: "text"}


def tool_of(stage):
    return load(str(TOOLS / f"mzbayes_{stage}.xml")).getroot()


def options_of(stage):
    parameters = import_module(f"mzbayes.cli.{stage}").command.params
    options = {entry.opts[0]: entry for entry in parameters if isinstance(entry, click.Option)}
    return {flag: entry for flag, entry in options.items() if flag not in NOT_IN_GALAXY}


def fields_of(tool):
    return {field.get("argument"): field for field in tool.iterfind("inputs//param[@argument]")}


def number(text):
    return float(text) if text else None


def as_the_form_has_it(field):
    kind = field.get("type")
    many = field.get("multiple") == "true" or field.getparent().tag == "repeat"
    choices = field.findall("option") if kind == "select" else []
    if kind == "select":
        chosen = tuple(choice.get("value") for choice in choices if choice.get("selected") == "true")
        default = chosen if many else next(iter(chosen), None)
    elif kind == "boolean":
        default = field.get("checked") == "true"
    elif many:
        default = ()
    else:
        default = (field.get("value") or None) if kind == "text" else number(field.get("value"))
    limits = next(iter(field.findall("validator[@type='in_range']")), field)
    return {
        "type": kind,
        "default": default,
        "range": (number(limits.get("min")), number(limits.get("max"))),
        "choices": tuple(choice.get("value") for choice in choices),
        "many": many,
        "required": default is None and field.get("optional") != "true",
    }


def as_the_command_has_it(declared):
    return {
        "type": "select" if declared.choices else TYPES[declared.kind],
        "default": None if declared.default == "" else declared.default,
        "range": (declared.minimum, declared.maximum),
        "choices": declared.choices,
        "many": declared.repeatable,
        "required": declared.required,
    }


def disagreements(tool, options):
    fields = fields_of(tool)
    found = set(fields) ^ (set(options) - SET_BY_THE_TOOL)
    for flag in set(fields) & set(options):
        field, option = fields[flag], options[flag]
        if isinstance(option, SettingOption):
            agree = as_the_form_has_it(field) == as_the_command_has_it(option.declared)
        elif option.is_flag:
            agree = (field.get("truevalue"), field.get("checked")) == (flag, "false")
        else:
            form = as_the_form_has_it(field)
            needed = form["type"] == "data" and field.get("optional") != "true"
            needed &= field.getparent().get("min") != "0"
            agree = (form["type"], form["many"], needed) == ("data", option.multiple, option.required)
        if not agree:
            found.add(flag)
    return found


@pytest.mark.parametrize("stage", STAGES)
def test_the_form_has_the_commands_options_defaults_and_ranges(stage):
    assert not disagreements(tool_of(stage), options_of(stage))


@pytest.mark.parametrize(
    ("attribute", "value"),
    [("value", "7"), ("min", "0"), ("max", "9"), ("type", "text"), ("argument", "--x")],
)
def test_a_form_that_has_drifted_is_noticed(attribute, value):
    tool = tool_of("sample")
    fields_of(tool)["--iterations"].set(attribute, value)
    assert "--iterations" in disagreements(tool, options_of("sample"))


@pytest.mark.parametrize("stage", STAGES)
def test_every_field_reaches_the_command_under_its_own_flag(stage):
    tool = tool_of(stage)
    script = tool.findtext("command").partition(f"mzbayes {stage}")[2]
    assert set(re.findall(r"--[a-z][\w-]*", script)) <= set(options_of(stage))
    for flag, field in fields_of(tool).items():
        groups = [group.get("name") for group in field.iterancestors("section", "conditional")]
        place = re.escape("$" + ".".join([*reversed(groups), flag[2:].replace("-", "_")]))
        if (repeat := field.getparent()).tag == "repeat" and len(repeat) > 1:
            place = re.escape(f"[block['{flag[2:]}'] for block in ${repeat.get('name')}")
        before = "" if field.get("type") == "boolean" else f"'{flag}', .*"
        assert re.search(rf"{before}{place}\b", script), flag


@pytest.mark.parametrize("stage", STAGES)
def test_a_tool_names_its_package_and_image_and_tests_a_failure(stage):
    tool = tool_of(stage)
    assert tool.get("version").startswith(f"{__version__}+galaxy")
    assert tool.find("requirements/requirement").get("version") == __version__
    assert tool.findtext("requirements/container") == f"mzbayes/{stage}:{__version__}"
    assert tool.find("tests/test[@expect_failure='true']/assert_stderr/has_text") is not None


def form_values(form, test):
    """What an output's filter sees: the test's values, or else the defaults."""
    values = {}
    for field in form.iterchildren("param", "section", "conditional"):
        name = field.get("name") or field.get("argument")[2:].replace("-", "_")
        given = None if test is None else test.find(f"*[@name='{name}']")
        if field.tag != "param":
            values[name] = form_values(field, given)
        elif given is None:
            values[name] = as_the_form_has_it(field)["default"]
        elif field.get("type") == "boolean":
            values[name] = given.get("value") == "true"
        else:
            values[name] = given.get("value").split(",") if field.get("multiple") else given.get("value")
    return values


@pytest.mark.parametrize("stage", STAGES)
def test_a_tools_tests_expect_as_many_outputs_as_its_filters_give(stage):
    tool = tool_of(stage)
    for test in tool.iterfind("tests/test[@expect_num_outputs]"):
        values = form_values(tool.find("inputs"), test)
        outputs = tool.find("outputs").iterchildren("data", "collection")
        given = [one.get("name") for one in outputs if eval(one.findtext("filter", "True").strip(), values)]
        assert len(given) == int(test.get("expect_num_outputs"))
        assert set(test.xpath("output/@name | output_collection/@name")) <= set(given)
