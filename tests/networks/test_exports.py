import re
import shutil
import subprocess
from urllib.parse import unquote

import pandas as pd
import pytest

from mzbayes.errors import InputError
from mzbayes.files.stage_tables import read_stage_table
from mzbayes.results.exports import variable_metadata, write_mztab, write_variable_metadata
from mzbayes.runlog import RunLog
from mzbayes.tables.schemas import ANNOTATIONS, FEATURES, RANKINGS

# From the mzTab-M 2.0.0 specification: the mandatory columns in their order. ! marks those never null.
IDENTITY = "database_identifier chemical_formula smiles inchi chemical_name uri"
COLUMNS = {
    "SML": f"SML_ID! SMF_ID_REFS {IDENTITY} theoretical_neutral_mass adduct_ions reliability "
    "best_id_confidence_measure best_id_confidence_value abundance_assay[] abundance_study_variable[] "
    "abundance_variation_study_variable[]",
    "SMF": "SMF_ID! SME_ID_REFS SME_ID_REF_ambiguity_code adduct_ion isotopomer exp_mass_to_charge! charge! "
    "retention_time_in_seconds retention_time_in_seconds_start retention_time_in_seconds_end "
    "abundance_assay[]",
    "SME": f"SME_ID! evidence_input_id! {IDENTITY} derivatized_form adduct_ion exp_mass_to_charge! charge! "
    "theoretical_mass_to_charge! spectra_ref! identification_method! ms_level! id_confidence_measure[] rank!",
}
METADATA = (
    "mzTab-version mzTab-ID software[] quantification_method ms_run[]-location ms_run[]-scan_polarity[] "
    "assay[] "
    "assay[]-ms_run_ref study_variable[] study_variable[]-assay_refs study_variable[]-description cv[]-label "
    "cv[]-full_name cv[]-version cv[]-uri database[] database[]-prefix database[]-version database[]-uri "
    "small_molecule-quantification_unit small_molecule_feature-quantification_unit id_confidence_measure[]"
)
PARAMETER = r'\[[^,]*, [^,]*, [^,]+, ("[^"]*"|[^,]*)\]'
PATTERNS = {
    "abundance|mass_to_charge|neutral_mass|retention|_value|_measure\\[": r"-?\d+(\.\d+)?",
    "_ID$|_REFS$|^charge|^rank": r"[1-9]\d*",
    "adduct_ion": r"\[\d*M([+-][\w\d]+)*\]\d*[+-]",
    "reliability": "[1-4]",
    "database_identifier": "db:.+",
    "isotopomer|_method|ms_level|best_id_confidence_measure": PARAMETER,
    # The reference parser, jmzTab-m, is stricter than the specification here, and takes no null for a URI.
    "spectra_ref": r"ms_run\[\d+\]:.+",
}
URI = r"(?!null$)[\w:/.~%-]+"


def unnumbered(names):
    return list(dict.fromkeys(re.sub(r"\[\d+\]", "[]", name) for name in names))


def checked_mztab(path):
    """The metadata and the tables, after checking them against the specification."""
    lines = [line.split("\t") for line in path.read_text("utf-8").splitlines() if line]
    prefixes = list(dict.fromkeys(line[0] for line in lines))
    assert prefixes == ["MTD", "SMH", "SML", "SFH", "SMF", "SEH", "SME"][: len(prefixes)]
    assert all(cell for line in lines for cell in line)
    metadata = dict(line[1:] for line in lines if line[0] == "MTD")
    assert unnumbered(metadata) == METADATA.split()
    assert metadata["mzTab-version"] == "2.0.0-M"
    assert all(re.fullmatch(PARAMETER, value) for value in metadata.values() if value.startswith("["))
    assert all(re.fullmatch(URI, metadata[key]) for key in metadata if key.endswith(("-location", "-uri")))
    for key in filter(re.compile("_refs?$").search, metadata):
        assert all(name in metadata or f"{name}-location" in metadata for name in metadata[key].split("|"))

    tables = {}
    for header, prefix in zip(prefixes[1::2], prefixes[2::2], strict=True):
        [names] = [line[1:] for line in lines if line[0] == header]
        rows = [line[1:] for line in lines if line[0] == prefix]
        assert {len(row) for row in rows} == {len(names)}
        table = tables[prefix] = pd.DataFrame(rows, columns=names)
        mandatory = COLUMNS[prefix].replace("!", "").split()
        assert unnumbered(names)[: len(mandatory)] == mandatory
        assert all(re.fullmatch(r"opt_global_\w+", name) for name in unnumbered(names)[len(mandatory) :])
        assert not (table[re.findall(r"(\w+)!", COLUMNS[prefix])] == "null").any(axis=None)
        assert table[f"{prefix}_ID"].is_unique
        for columns, pattern in PATTERNS.items():
            for name in filter(re.compile(columns).search, names):
                assert table[name].str.split("|").explode().str.fullmatch(f"null|{pattern}").all(), name
        for kind in ("assay", "study_variable") if prefix == "SML" else ():
            listed = [key for key in metadata if re.fullmatch(rf"{kind}\[\d+\]", key)]
            assert [n for n in names if n.startswith(f"abundance_{kind}")] == [
                f"abundance_{key}" for key in listed
            ]

    molecules, features = tables["SML"], tables["SMF"]
    bars = molecules[[*IDENTITY.split(), "theoretical_neutral_mass"]].map(lambda cell: cell.count("|"))
    assert (bars.nunique(axis=1) == 1).all()
    assert sorted(molecules["SMF_ID_REFS"].str.split("|").explode()) == sorted(features["SMF_ID"])
    referred = set(features["SME_ID_REFS"].str.split("|").explode()) - {"null"}
    assert referred == (set(tables["SME"]["SME_ID"]) if "SME" in tables else set())
    assert (
        (features["SME_ID_REF_ambiguity_code"] == "1") == features["SME_ID_REFS"].str.contains(r"\|")
    ).all()
    return metadata, tables


@pytest.fixture
def annotations(study):
    return read_stage_table(study / "annotations.tsv", ANNOTATIONS)


def test_mztab_keeps_to_its_specification_and_to_the_results(study, annotations, awkward_names):
    metadata, tables = checked_mztab(study / "annotations.mztab")
    features = read_stage_table(study / "features.tsv", FEATURES)
    assert (metadata["assay[1]"], metadata["study_variable[1]"]) == ("control_1", "control")
    assert tables["SMF"]["opt_global_feature_id"].tolist() == features["id"].tolist()
    written = pd.to_numeric(tables["SMF"]["abundance_assay[1]"], errors="coerce")
    assert written.tolist() == pytest.approx(features["control_1"].tolist(), nan_ok=True)
    assert set(awkward_names) <= set(tables["SME"]["chemical_name"])

    first = tables["SME"].drop_duplicates("evidence_input_id").set_index("evidence_input_id")
    named = annotations[annotations["compound_id"] != "unknown"].set_index("feature_id")
    assert first.loc[named.index, "database_identifier"].tolist() == ("db:" + named["compound_id"]).tolist()
    glutathione = tables["SML"].query("chemical_name == 'Glutathione'")
    assert float(glutathione["theoretical_neutral_mass"].iloc[0]) == pytest.approx(307.0838, abs=1e-4)
    assert glutathione["SMF_ID_REFS"].str.contains("|", regex=False).any()


def test_mztab_cites_each_feature_in_the_run_where_it_is_strongest(study):
    metadata, tables = checked_mztab(study / "annotations.mztab")
    samples = [metadata[key] for key in metadata if re.fullmatch(r"assay\[\d+\]", key)]
    strongest = read_stage_table(study / "features.tsv", FEATURES).set_index("id")[samples].idxmax(axis=1)
    cited = tables["SME"]["spectra_ref"].str.extract(r"ms_run\[(\d+)\]:feature=(.+)")
    ids = tables["SME"]["evidence_input_id"].tolist()
    assert cited[1].map(unquote).tolist() == ids
    assert [samples[int(run) - 1] for run in cited[0]] == strongest[ids].tolist()
    assert metadata["database[1]-uri"] == "compounds.tsv"


def test_mztab_leaves_out_a_feature_without_a_mass_and_says_so(run, test_data, tmp_path):
    (tmp_path / "t.tsv").write_text("id\tmz\ts1\ngap\t\t7\ngly\t76.0393\t9\n")
    given = ("--polarity=positive", "--ppm=5", "--database", test_data / "compounds.tsv")
    run("annotate", tmp_path / "t.tsv", *given, "--out-dir", tmp_path)
    features = checked_mztab(tmp_path / "annotations.mztab")[1]["SMF"]
    assert features[["opt_global_feature_id", "abundance_assay[1]"]].to_numpy().tolist() == [["gly", "9"]]
    assert "leaves out 1 feature, such as 'gap'" in (tmp_path / "run.json").read_text("utf-8")


def test_mztab_without_intensities_or_with_extreme_ones(study, annotations, tmp_path):
    rankings, path = read_stage_table(study / "rankings.tsv", RANKINGS), tmp_path / "a.mztab"
    write_mztab(path, rankings, annotations)
    assert checked_mztab(path)[0]["study_variable[1]"] == "undefined"
    features = read_stage_table(study / "features.tsv", FEATURES).assign(control_1=2.5e12, control_2=1e-9)
    write_mztab(path, rankings, annotations, features)
    row = checked_mztab(path)[1]["SMF"].iloc[0]
    assert (row["abundance_assay[1]"], row["abundance_assay[2]"]) == ("2500000000000", "0.000000001")


def test_mztab_of_nothing_but_unknowns(study, annotations, tmp_path):
    rankings = read_stage_table(study / "rankings.tsv", RANKINGS)
    unknown = rankings[rankings["compound_id"] == "unknown"].drop_duplicates("feature_id").assign(rank=1)
    write_mztab(tmp_path / "a.mztab", unknown, annotations)
    assert set(checked_mztab(tmp_path / "a.mztab")[1]["SML"]["database_identifier"]) == {"null"}


def test_mztab_is_read_again_as_a_feature_table(run, study, tmp_path):
    run("features", study / "annotations.mztab", "--output", tmp_path / "features.tsv")
    again, first = (read_stage_table(folder / "features.tsv", FEATURES) for folder in (tmp_path, study))
    assert again["mz"].tolist() == first["mz"].tolist()


def test_variable_metadata_keeps_the_users_rows_and_cells(annotations, tmp_path):
    ids = [name for name in annotations["feature_id"][::-1] if '"' not in name]
    lines = ["\tmz\tnote", *(f"{name}\t1.10\tis NA" for name in [*ids, "stranger"])]
    (tmp_path / "in.tsv").write_text("\n".join(lines) + "\n")
    log = RunLog()
    write_variable_metadata(
        variable_metadata(tmp_path / "in.tsv", annotations, log=log), tmp_path / "out.tsv"
    )
    written = (tmp_path / "out.tsv").read_text("utf-8").splitlines()
    assert all(new.startswith(old + "\t") for old, new in zip(lines, written, strict=True))
    table = pd.read_csv(tmp_path / "out.tsv", sep="\t", dtype=str, keep_default_na=False, index_col=0)
    expected = annotations.set_index("feature_id")["compound_id"][ids].tolist()
    assert table["mzbayes_compound_id"].tolist() == [*expected, "NA"]
    assert {"5\u2032-β|γ \uff031", "\u2033x\u2033", "=1+1"} <= set(table["mzbayes_name"])
    assert not re.search("['\"#]", "".join(written))
    assert "'stranger'" in log.warnings[0]
    assert variable_metadata(tmp_path / "out.tsv", annotations).shape[1] == table.shape[1] + 1


def test_variable_metadata_with_repeated_or_foreign_identifiers(annotations, tmp_path):
    path = tmp_path / "in.tsv"
    path.write_text("name\tmz\nM1\t1\nM1\t2\n")
    repeated = annotations[:2].assign(feature_id=["M1", "M1_2"], name=["first", "second"])
    assert variable_metadata(path, repeated)["mzbayes_name"].tolist() == ["first", "second"]
    with pytest.raises(InputError, match="none of the annotated features"):
        variable_metadata(path, annotations)


def test_the_users_own_apostrophe_is_quoted_with_a_warning(annotations, tmp_path):
    (tmp_path / "in.tsv").write_text("name\tnote\nP010\t5'-AMP?\n")
    log = RunLog()
    write_variable_metadata(variable_metadata(tmp_path / "in.tsv", annotations, log=log), tmp_path / "o.tsv")
    assert '\nP010\t"5\'-AMP?"\t' in (tmp_path / "o.tsv").read_text("utf-8")
    assert "Column 'note' of in.tsv" in log.warnings[0]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_every_row_survives_a_chain_of_w4m_tools_in_r(annotations, tmp_path):
    renamed = annotations.assign(feature_id=[f"M{number}" for number in range(len(annotations))])
    path = tmp_path / "table.tsv"
    path.write_text("\n".join(["name\tmz", *renamed["feature_id"] + "\t1"]) + "\n")
    table = variable_metadata(path, renamed)
    write_variable_metadata(table, path)
    tool = (
        'x <- read.table("table.tsv", header=TRUE, sep="\\t", check.names=FALSE); '
        'write.table(x, "table.tsv", sep="\\t", quote=FALSE, row.names=FALSE)'
    )
    (tmp_path / "tools.R").write_text(f"{tool}\n{tool}\n")
    subprocess.run(["Rscript", "tools.R"], cwd=tmp_path, check=True)
    after = pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False)
    assert after["mzbayes_name"].tolist() == table["mzbayes_name"].tolist()
