"""Which ion forms to search: a model's own, the user's, and those that a database gives a compound."""

from collections.abc import Iterable, Mapping, Sequence

from molmass import ELEMENTS

from mzbayes.chemistry.formula import split_label
from mzbayes.chemistry.ions import NEUTRAL, IonForm, parse_ion_form
from mzbayes.errors import InputError
from mzbayes.settings.match import MatchSettings
from mzbayes.texts import listed


def polarity_of(form: IonForm) -> str:
    return "positive" if form.charge > 0 else "negative" if form.charge else "neutral"


def forms_to_search(
    defaults: Mapping[str, Sequence[str]], polarities: Iterable[str], settings: MatchSettings
) -> dict[str, list[IonForm]]:
    """The forms for each polarity of a table. One of the user's that fits none of them is refused."""
    present = sorted(set(polarities))
    replacing, extra = (
        [parse_ion_form(text) for text in listed(texts)]
        for texts in (settings.adducts, settings.extra_adducts)
    )
    for form in replacing + extra:
        if polarity_of(form) not in present:
            raise InputError(
                f"The ion form {form} is {polarity_of(form)}, but the features are {' and '.join(present)}; "
                "correct the ion form or --polarity."
            )
    chosen = {}
    for polarity in present:
        own = [NEUTRAL] if polarity == "neutral" else list(map(parse_ion_form, defaults[polarity]))
        base = [form for form in replacing if polarity_of(form) == polarity] or own
        chosen[polarity] = list(dict.fromkeys(base + [f for f in extra if polarity_of(f) == polarity]))
    return chosen


def as_written_for(form: IonForm, own_charge: int) -> IonForm:
    """A compound's own form. For choline, databases write `M+H` or `[M]+`, and mean the same ion."""
    electrons = sum(ELEMENTS[split_label(symbol)[1]].number * count for symbol, count in form.change.atoms)
    # Electrospray gives even-electron ions, so an odd count shows that the form allows for the charge.
    allowed_for = (electrons - form.charge) % 2 or not form.change.atoms
    return form if allowed_for else form.of_charged(own_charge)
