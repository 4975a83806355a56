"""Options of the `database` stage and of `fetch-kegg`."""

from dataclasses import dataclass, replace

from mzbayes.settings import Settings, option
from mzbayes.settings.common import ORGANISM


@dataclass(frozen=True, kw_only=True)
class DatabaseSettings(Settings):
    builtin: bool = option(
        bool,
        False,
        "Add the built-in database",
        "Merge the files with the built-in compounds, reactions and pathways.",
        advanced=False,
    )
    organism: str = replace(
        ORGANISM,
        label="Keep only this organism",
        help="Keep only the compounds and pathways of one organism: human, mouse, yeast, ecoli, plant, "
        "or a name in your files. 'any' keeps everything.",
    ).field()
    numeric_ids: str = option(
        str,
        "id",
        "Bare numbers in pathway and reaction files",
        "What a member such as 16015 is in a GMT file, pathway table or reaction table: "
        "the id of one of your compounds, a ChEBI number or a PubChem CID.",
        choices=("id", "chebi", "pubchem"),
    )


@dataclass(frozen=True, kw_only=True)
class KeggSettings(Settings):
    organism: str = replace(
        ORGANISM,
        help="A KEGG organism code such as hsa or cge; human, mouse, yeast, ecoli or plant; "
        "or 'any' for all of KEGG's reference pathways.",
        default=None,
        required=True,
    ).field()
    licensed: bool = option(
        bool,
        False,
        "I may use KEGG's REST service",
        "Confirm that KEGG's terms allow you to use its REST service, which is for academic use.",
        advanced=False,
    )
    base_url: str = option(str, "https://rest.kegg.jp", "Address", "Where the REST service is.")
    requests_per_second: float = option(
        float, 3.0, "Requests per second", "KEGG allows 3 requests a second.", minimum=0.01, maximum=3
    )
    retries: int = option(
        int,
        5,
        "Retries",
        "How often a failed request is repeated, after ever longer waits.",
        minimum=0,
        maximum=10,
    )
    timeout: float = option(
        float, 60.0, "Timeout (seconds)", "How many seconds to wait for a reply.", minimum=0.1, maximum=3600
    )
