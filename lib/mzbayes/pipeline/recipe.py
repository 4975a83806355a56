"""The order of the stages from `match` to `rank`. `annotate`, the workflows and the benchmarks follow it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mzbayes.models import model_named
from mzbayes.settings.annotate import PassSettings

FIRST_PASS = "First pass: "


@dataclass(frozen=True)
class Step:
    """`takes` names the earlier step that gives each input. `options` replace the user's own."""

    name: str
    stage: str
    purpose: str
    takes: Mapping[str, str] = field(default_factory=dict)
    options: Mapping[str, int] = field(default_factory=dict)

    @property
    def subject(self) -> str:
        """The input that its command takes as an argument. The others are options of their names."""
        return {"match": "features", "sample": "priors", "rank": "posterior"}.get(self.stage, "candidates")

    @property
    def draft(self) -> bool:
        """A first pass keeps no log."""
        return self.name.startswith(FIRST_PASS)


def trains_retention(model: str, passes: PassSettings) -> bool:
    choice = passes.self_trained_retention
    return model_named(model).two_passes if choice == "auto" else choice == "yes"


def recipe(model: str, passes: PassSettings, spectra: bool = False) -> list[Step]:
    """The steps in order. The last is `rank`."""
    steps: list[Step] = []

    def add(stage: str, purpose: str, options: Mapping[str, int] | None = None, **takes: str) -> str:
        steps.append(Step(prefix + stage if prefix else stage.title(), stage, purpose, takes, options or {}))
        return steps[-1].name

    def finish(candidates: str, sampling: Mapping[str, int], **evidence: str) -> str:
        priors = add(
            "priors", "Weigh each candidate by its own evidence.", None, candidates=candidates, **evidence
        )
        links = add("connect", "Link adducts, isotopologues and reactions.", candidates=candidates)
        posterior = add(
            "sample", "Compute the posterior probabilities.", sampling, priors=priors, links=links
        )
        return add("rank", "Rank the candidates.", posterior=posterior)

    first, training = {}, {}
    if model_named(model).two_passes or trains_retention(model, passes):
        prefix, short = FIRST_PASS, {"chains": 1, "iterations": passes.first_pass_iterations}
        first = {"first_pass": finish(add("match", "List each feature's candidates."), short)}
        training = {"rankings": first["first_pass"]} if trains_retention(model, passes) else {}
    prefix = ""
    candidates = add("match", "List each feature's candidates, with any first pass.", None, **first)
    evidence = {
        "retention": add("retention", "Learn retention times.", None, candidates=candidates, **training)
    }
    if spectra:
        evidence["spectral_scores"] = add(
            "spectra", "Score MS2 spectra, if there are any.", candidates=candidates
        )
    finish(candidates, {}, **evidence)
    return steps
