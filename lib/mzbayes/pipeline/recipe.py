"""The order of the stages from `match` to `rank`. `annotate`, the workflows and the benchmarks follow it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mzbayes.models import model_named
from mzbayes.settings.annotate import PassSettings

Options = Mapping[str, int | str]


@dataclass(frozen=True)
class Step:
    """`takes` names the earlier step that gives each input. `options` replace the user's own.

    A `draft` belongs to the first pass, and keeps no log.
    """

    stage: str
    takes: Mapping[str, str]
    options: Options = field(default_factory=dict)
    draft: bool = False

    @property
    def name(self) -> str:
        return _name(self.stage, self.draft)

    @property
    def subject(self) -> str:
        """The input that its command takes as an argument. The others are options of their names."""
        return {"match": "features", "sample": "priors", "rank": "posterior"}.get(self.stage, "candidates")


def trains_retention(model: str, passes: PassSettings) -> bool:
    choice = passes.self_trained_retention
    return model_named(model).two_passes if choice == "auto" else choice == "yes"


def recipe(model: str, passes: PassSettings, spectra: bool = False) -> list[Step]:
    """The steps in order. The last is `rank`."""
    trains, first_pass = trains_retention(model, passes), _name("rank", draft=True)
    first = []
    if trains or model_named(model).two_passes:
        quick: Options = {"inference": "propagation"} if model_named(model).two_passes else {"chains": 1}
        first = _pass({}, {}, {**quick, "iterations": passes.first_pass_iterations}, draft=True)
    candidates = {"candidates": _name("match")}
    evidence = {"retention": Step("retention", candidates | ({"rankings": first_pass} if trains else {}))}
    if spectra:
        evidence["spectral_scores"] = Step("spectra", candidates)
    return first + _pass({"first_pass": first_pass} if first else {}, evidence, {}, draft=False)


def _pass(earlier: dict[str, str], evidence: dict[str, Step], sampling: Options, draft: bool) -> list[Step]:
    candidates = {"candidates": _name("match", draft)}
    return [
        Step("match", earlier, draft=draft),
        *evidence.values(),
        Step("priors", candidates | {name: step.name for name, step in evidence.items()}, draft=draft),
        Step("connect", candidates, draft=draft),
        Step("sample", {"priors": _name("priors", draft), "links": _name("connect", draft)}, sampling, draft),
        Step("rank", {"posterior": _name("sample", draft)}, draft=draft),
    ]


def _name(stage: str, draft: bool = False) -> str:
    return f"First pass: {stage}" if draft else stage.title()
