"""What a sample's name says, and which names stand for the same sample."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from mzbayes.features.headers import RAW_FILE
from mzbayes.features.table import FIXED_COLUMNS, SAMPLE_SUFFIX
from mzbayes.files.grid import name_key

_BLANK = re.compile(r"blanks?(?![a-z])|(?<![a-z])(blk|blnk|blanco)(?![a-z])|^blanc(?![a-z])")
_QC = re.compile(r"(?<![a-z])([pst]?qcs?|qcpool|pool|pooled|pools|poolqc|pooledqc|quality.?control)(?![a-z])")
_MEASURE = re.compile(r"^(norm\. )?area: |( filtered)? peak (area|height)$| \(f\d+\)$|_intensity$", re.I)
_POLARITY = re.compile(r"(?<![a-z])(pos|neg)(itive|ative)?(?![a-z])", re.I)


def role_of(text: str) -> str | None:
    """`blank` or `qc`, where a name or class clearly says so."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=QC)(?=[A-Za-z])", " ", text).casefold()
    return "blank" if _BLANK.search(words) else "qc" if _QC.search(words) else None


def file_name(location: str) -> str:
    return re.split(r"[/\\]", location)[-1]


def loose_key(name: str) -> str:
    """A name without what programs add: a folder, an extension, `Peak area`, R's `X` and its dots."""
    if name.removesuffix(SAMPLE_SUFFIX) in FIXED_COLUMNS:
        name = name.removesuffix(SAMPLE_SUFFIX)
    bare = _MEASURE.sub("", name)
    if RAW_FILE.search(bare):
        bare = RAW_FILE.sub("", file_name(bare))
    # Punctuation between digits is kept, so that 1_11 is not 11_1.
    return name_key(re.sub(r"(?<=\d)[\W_]+(?=\d)", "ǀ", re.sub(r"^X(?=[\d.])", "", bare)))


def key_without_polarity(name: str) -> str:
    return loose_key(_POLARITY.sub("", re.sub(r"(?<=[a-z])(?=Pos|Neg|POS|NEG)", "_", name)))


def match_names(
    names: Sequence[str], others: Sequence[str], keys: Sequence[Callable[[str], str]]
) -> dict[str, str]:
    """For each name its partner among the others, by the first key under which both are alone."""
    partners: dict[str, str] = {}
    for key in keys:
        used = set(partners.values())
        left = {name: key(name) for name in names if name not in partners}
        right = {other: key(other) for other in others if other not in used}
        on_the_left, on_the_right = Counter(left.values()), Counter(right.values())
        by_key = {value: other for other, value in right.items()}
        partners |= {
            name: by_key[value]
            for name, value in left.items()
            if value and on_the_left[value] == on_the_right[value] == 1
        }
    return partners
