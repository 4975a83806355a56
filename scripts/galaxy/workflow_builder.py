"""Describe a workflow in a few lines, and get Galaxy's native form of it with every default filled in."""

import json
import uuid
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from galaxy.util.xml_macros import load
from layout import TOOLS

from mzbayes import __version__

# A history shows these results, and those that a workflow is for.
IN_HISTORY = ("Metabolites", "Report", "Workbook", "Annotations", "Pathway changes", "Network for Cytoscape")
AUTHOR = "The mzbayes developers"
CONNECTED = {"__class__": "ConnectedValue"}
COLUMN_WIDTH, ROW_HEIGHT = 300, 60


@dataclass(frozen=True)
class Port:
    """An output of a step."""

    step: int
    name: str = "output"


class Workflow:
    def __init__(self, name: str, annotation: str) -> None:
        self.name, self.annotation = name, annotation
        self.slug = name.lower().replace(" ", "-")
        self._steps: list[dict[str, Any]] = []

    def dataset(self, label: str, help: str, optional: bool = False, **details: Any) -> Port:
        return self._input("data_input", label, help, {"optional": optional, **details})

    def collection(self, label: str, help: str) -> Port:
        state = {"optional": False, "collection_type": "list"}
        return self._input("data_collection_input", label, help, state)

    def parameter(self, label: str, help: str, kind: str, **details: Any) -> Port:
        state = {"parameter_type": kind, "optional": False, **details}
        return self._input("parameter_input", label, help, state)

    def step(self, stage: str, label: str, annotation: str, /, **values: Any) -> dict[str, Port]:
        """Add a tool. Each keyword names a field of its form, wherever on the form that is."""
        tool = load(str(TOOLS / f"mzbayes_{stage}.xml")).getroot()
        connections: dict[str, Any] = {}
        state = _state(tool.find("inputs"), values, "", connections)
        if values:
            raise ValueError(f"{self.name}, step '{label}': {stage} has no field '{min(values)}'.")
        outputs = [output.get("name") for output in tool.find("outputs")]
        step = self._add("tool", label, annotation, state)
        step |= {"name": tool.get("name"), "tool_id": tool.get("id"), "content_id": tool.get("id")}
        step |= {"tool_version": tool.get("version"), "input_connections": connections}
        step["post_job_actions"] = dict(_action("HideDatasetAction", name, {}) for name in outputs)
        return {name: Port(step["id"], name) for name in outputs}

    def output(self, label: str, name: str) -> Port:
        (step,) = (step for step in self._steps if step["label"] == label)
        return Port(step["id"], name)

    def only_with(self, step: dict[str, Port], dataset: Port) -> None:
        """Skip a step when the user leaves out an optional dataset."""
        skipped = self._steps[next(iter(step.values())).step]
        skipped["input_connections"]["given"] = [{"id": dataset.step, "output_name": dataset.name}]
        skipped["when"] = "$(inputs.given !== null)"

    def show(self, results: dict[str, Port]) -> None:
        """Name outputs of the workflow, and show them in the history, where all other datasets are hidden."""
        self.give(results, in_history=results)

    def give(self, results: dict[str, Port], in_history: Container[str] = IN_HISTORY) -> None:
        """Name outputs of the workflow. Those that the history hides are in the invocation."""
        for label, port in results.items():
            step = self._steps[port.step]
            step["workflow_outputs"].append({"label": label, "output_name": port.name})
            if label in in_history:
                del step["post_job_actions"][f"HideDatasetAction{port.name}"]
            step["post_job_actions"].update([_action("RenameDatasetAction", port.name, {"newname": label})])

    def native(self) -> str:
        self._lay_out()
        workflow = {
            "a_galaxy_workflow": "true",
            "format-version": "0.1",
            "name": self.name,
            "annotation": self.annotation,
            "creator": [{"class": "Organization", "name": AUTHOR}],
            "license": "MIT",
            "release": __version__,
            "tags": ["metabolomics", "LC-MS"],
            "uuid": self._uuid(""),
            "steps": {str(step["id"]): step for step in self._steps},
        }
        return json.dumps(workflow, indent=4, ensure_ascii=False) + "\n"

    def _input(self, kind: str, label: str, help: str, state: dict[str, Any]) -> Port:
        step = self._add(kind, label, help, state)
        step["inputs"] = [{"name": label, "description": help}]
        return Port(step["id"])

    def _add(self, kind: str, label: str, annotation: str, state: dict[str, Any]) -> dict[str, Any]:
        step = {"id": len(self._steps), "type": kind, "label": label, "annotation": annotation}
        step |= {"uuid": self._uuid(label), "tool_state": json.dumps(state)}
        self._steps.append(step | {"input_connections": {}, "workflow_outputs": []})
        return self._steps[-1]

    def _uuid(self, label: str) -> str:
        """The same at every writing, and marked as random, which is what Galaxy's schema asks for."""
        return str(uuid.UUID(bytes=uuid.uuid5(uuid.NAMESPACE_OID, f"{self.name}/{label}").bytes, version=4))

    def _lay_out(self) -> None:
        """Each step stands one column to the right of the last that it waits for."""
        columns: list[int] = []
        filled: Counter[int] = Counter()
        for step in self._steps:
            sources = [link["id"] for links in step["input_connections"].values() for link in links]
            column = max((columns[source] + 1 for source in sources), default=0)
            columns.append(column)
            step["position"] = {"left": column * COLUMN_WIDTH, "top": filled[column] * ROW_HEIGHT}
            filled[column] += 2 + len(step["input_connections"]) + len(step.get("post_job_actions", ()))


def _action(kind: str, output: str, arguments: dict[str, str]) -> tuple[str, dict[str, Any]]:
    return f"{kind}{output}", {"action_type": kind, "output_name": output, "action_arguments": arguments}


def _state(form: Element, values: dict[str, Any], path: str, connections: dict[str, Any]) -> dict[str, Any]:
    """The fields' values. What is used is taken out of `values`, and ports are added to `connections`."""
    state: dict[str, Any] = {}
    for field in form:
        if field.tag not in ("param", "section", "conditional", "repeat"):
            continue
        name = field_name(field)
        if field.tag == "section":
            state[name] = _state(field, values, f"{path}{name}|", connections)
        elif field.tag == "conditional":
            switch = _state(field, values, f"{path}{name}|", connections)
            cases = [case.get("value") for case in field.findall("when")]
            case = cases.index(*switch.values())
            chosen = _state(field.findall("when")[case], values, f"{path}{name}|", connections)
            state[name] = switch | {"__current_case__": case} | chosen
        elif field.tag == "repeat":
            state[name] = [
                {"__index__": index} | _state(field, entry, f"{path}{name}_{index}|", connections)
                for index, entry in enumerate(values.pop(name, ()))
            ]
        else:
            value = state[name] = values.pop(name) if name in values else _default(field)
            ports = value if isinstance(value, list) else [value]
            if isinstance(ports[0], Port):
                connections[path + name] = [{"id": port.step, "output_name": port.name} for port in ports]
                state[name] = CONNECTED
    return state


def field_name(field: Element) -> str:
    return field.get("name") or field.attrib["argument"].lstrip("-").replace("-", "_")


def _default(field: Element) -> Any:
    if field.get("type") == "boolean":
        return field.get("checked") == "true"
    if field.get("type") == "select":
        chosen = [option.get("value") for option in field.findall("option[@selected='true']")]
        return (chosen if field.get("multiple") == "true" else chosen[0]) if chosen else None
    return field.get("value") or None
