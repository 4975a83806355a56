"""What the headers of feature tables usually mean. Names are compared without case or punctuation."""

import re
from collections.abc import Sequence

from mzbayes.files.grid import name_key

ID_NAMES = (
    *("id", "ids", "feature_id", "variableMetadata", "row ID", "peak_id", "id_number", "custom_id"),
    *("alignment_id", "unique_id", "feature", "features", "feature_name", "EICno"),
)
WEAK_ID_NAMES = (
    "name",
    "identifier",
    "variable",
    "peak",
    "peak_name",
    "compound",
    "metabolite",
    "label",
    "no",
)
MZ_NAMES = (
    *("mz", "mzmed", "mzs", "row m/z", "average mz", "medMz", "mass_to_charge", "mass to charge ratio"),
    *("m/z meas.", "measured m/z", "observed m/z", "experimental m/z", "mz_mean", "mean_mz", "avg_mz"),
    *("median_mz", "mz_median", "m/z value", "m/z (Da)", "m/z (Th)", "mass/charge", "m over z", "feature_mz"),
    *("peak_mz", "precursor m/z", "moz", "mass (m/z)", "Mass/Charge (Da)", "ion mass"),
)
NEUTRAL_NAMES = (
    *("Calc. MW", "neutral mass", "neutral mass (Da)", "neutral_masses", "molecular weight", "MW", "M meas."),
    *("monoisotopic mass", "molecular mass", "observed neutral mass (Da)"),
)
UNCLEAR_MASS_NAMES = (
    "mass",
    "masses",
    "mass (Da)",
    "exact mass",
    "accurate mass",
    "measured mass",
    "mass (avg)",
)
MASS_KEYS = frozenset(map(name_key, (*MZ_NAMES, *NEUTRAL_NAMES, *UNCLEAR_MASS_NAMES)))
POLARITY_NAMES = (
    "polarity",
    "mode",
    "ion mode",
    "ionization mode",
    "ionisation mode",
    "ionization",
    "ESI mode",
)
GROUP_NAMES = (
    "source_group",
    "rel.ids",
    "rel.id",
    "relation.id",
    "pcgroup",
    "feature_group",
    "correlation group ID",
    "group",
)
ADDUCT_NAMES = ("source_adduct", "adduct", "adducts", "adduct type", "ion", "ion type", "best ion")
ISOTOPE_NAMES = ("source_isotope", "isotopes", "isotope", "isotopologue")
# One intensity for the whole feature.
OVERALL_INTENSITY_KEYS = (
    *("int", "ints", "intensity", "intensities", "area", "peakarea", "into", "abundance", "height"),
    *("peakheight", "maxo", "intb", "maxint", "maxintensity", "maximumabundance", "volume", "vol"),
)
# A charge or a statistic, unless its values are like the other samples'.
AMBIGUOUS_KEYS = ("z", "p", "q", "t", "n", "fc")
RAW_FILE = re.compile(
    r"\.(mzml|mzxml|mzdata(\.xml)?|cdf|raw|d|wiff2?|abf|lcd|featurexml|peakml)(\.gz)?\b", re.I
)

_TIME = re.compile(
    r"(?:row|average|avg|mean|med|median|apex|peak|feature|observed|measured)?"
    r"(?P<word>rt|rtime|retentiontime|rettime|retention|time|tr)(?:med|median|mean|avg|apex|value)?"
    r"(?:in)?(?P<unit>s|secs?|seconds?|mins?|minutes?|m)?"
)
_DESCRIPTIVE = re.compile(
    r"(mz|rt|rtime|time|mass)(min|max|minimum|maximum|start|end|left|right|low|high|width|range|diff|delta|dev)\w*"
    r"|(min|max|start|end|delta|theoretical|theo|calc|expected|reference|ref)(mz|rt|time|mass)\w*"
    r"|(mass|mz|rt)?(error|err|diff|delta)?(ppm|mda)(error|diff)?|(mass|mz|rt)error\w*"
    r"|n(um|umber)?(of)?(peaks|samples|detected|missing|scans|isotopes)\w*|peakidx|featureidx|mslevel"
    r"|(row)?(ccs|ionmobility|mobility|drifttime)\w*|(peak)?(width|fwhm)\w*|(retention)?index|row(number)?"
    r"|charges?(state)?|sn|snr|ri|vip\d*|fdr|rank|scans?|quality|anova|metlin|updown|statistic|logp"
    r"|adj[pq]|padj\w*|(pubchem|chebi|kegg|hmdb|cas|chemspider|tax)(c?id)?|cid|(msi|confidence)?level"
    r"|(cluster|clust|pcgroup|peakgroup|component|parent|compound|annotation|batch)(id)?|isotopepattern"
    r"|unnamed\d+|originalid|blankratio|reliability|neutralmmass|massdefect|kmd"
    r"|annotationnetworknumber"
)
_STATISTIC_WORDS = re.compile(
    r"\b([pq] ?val(ue)?s?|[tfz] ?(stat|statistic|score|test)|fold|foldchange|log(2|10)? ?(fc|fold\w*)|fdr|vip"
    r"|anova|wilcoxon|ratio|scores?|stdev|stddev|std (dev|err)\w*|rsd|variance|correlation|similarity"
    r"|counts?|missing\w*|percent\w*|loadings?)\b"
    # SD_1 is more likely a rat than a deviation.
    r"|\b(sd|cv)\b(?!.*\d$)"
)
_AVERAGE_WORDS = re.compile(r"\b(mean|median|average|avg|sum|max|maximum|minimum)\b|^total\b")


def find_time(columns: Sequence[str]) -> str | None:
    """The column of retention times. `rtmin` is a time in minutes, unless `rtmax` makes it a lower bound."""
    keys = [name_key(column) for column in columns]
    ranked = []
    for number, key in enumerate(keys):
        found = _TIME.fullmatch(key)
        if found and not (key.endswith("min") and key[:-3] + "max" in keys):
            ranked.append((found["word"] in ("time", "tr"), key == "rtmin", number))
    return columns[min(ranked)[-1]] if ranked else None


def time_unit(header: str) -> str | None:
    """The unit that a header states, as in `RT [min]` or `rt_s`. The s of `RTs` is a plural."""
    last = (_words(header).split() or [""])[-1]
    found = _TIME.fullmatch(name_key(header))
    unit = found["unit"] if found and found["unit"] not in (None, "s") else last
    if re.fullmatch(r"s|secs?|seconds?", unit):
        return "seconds"
    return "minutes" if re.fullmatch(r"m|mins?|minutes?", unit) else None


def is_descriptive(header: str) -> bool:
    """Whether this is a known name for a property of the feature, or no name at all."""
    key = name_key(header)
    is_known = key in MASS_KEYS or _DESCRIPTIVE.fullmatch(key) or _TIME.fullmatch(key)
    return bool(re.fullmatch(r"(_\d+)?", header) or (is_known and not RAW_FILE.search(header)))


def is_statistic(header: str) -> bool:
    return bool(_STATISTIC_WORDS.search(_words(header))) and not RAW_FILE.search(header)


def is_average(header: str) -> bool:
    return bool(_AVERAGE_WORDS.search(_words(header))) and not RAW_FILE.search(header)


def _words(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header)
    return " ".join(re.findall(r"[^\W_]+", spaced)).casefold()
