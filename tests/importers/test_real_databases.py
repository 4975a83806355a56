import shutil

import pytest

from mzbayes.database import load_database
from mzbayes.errors import InputError

COMPOUNDS = {
    "biocyc/small/compounds.dat": 10,
    "chebi/ChEBI_sub.sdf.gz": 5,
    "chebi/chebiId_inchi.tsv": 3,
    "chebi/test_chebi.obo": 3,
    "hmdb/HMDB_sub.sdf.gz": 9,
    "hmdb/hmdb_two_full_entries.xml.gz": 2,
    "ipapy2/DBMS2_test_pos.csv": 14,
    "ipapy2/DB_test_pos.csv": 53,
    "kegg/C00001.compound": 1,
    "kegg/C00025.compound": 1,
    "kegg/compound.irregular": 2,
    "kegg/compound.sample": 6,
    "lipidmaps/LipidMaps_sub.sdf.gz": 7,
    "modelseed/compound_00.tsv.gz": 900,
    "pubchemlite/loadtest_pubchemlite.csv": 49,
    "sbml/Human-GEM.xml.gz": 3300,
    "sbml/e_coli_core.xml.gz": 53,
    "sbml/iJR904_L2.xml.gz": 590,
    "sbml/iML1515.xml.gz": 1050,
    "sbml/iMM904_L2.xml.gz": 600,
}
REFUSALS = {"gmt": "of genes", "rhea": "Rhea mapping|not in a format", "spectra": "holds spectra"}


def test_every_file_imports_or_says_why_not(shared, build, tmp_path):
    folder = shared / "databases"
    paths = [path for path in sorted(folder.glob("*/**/*")) if path.is_file()]
    names = [path.relative_to(folder).as_posix() for path in paths]
    assert set(COMPOUNDS) < set(names)
    for path, name in zip(paths, names, strict=True):
        renamed = tmp_path / "dataset_1.dat"
        shutil.copyfile(path, renamed)
        if name in COMPOUNDS:
            assert len(build(renamed).formulas) >= COMPOUNDS[name], name
        else:
            with pytest.raises(InputError, match=REFUSALS.get(name.partition("/")[0], "companion")):
                build(renamed)


@pytest.mark.parametrize(
    "name", ["sbml/e_coli_core.xml.gz", "sbml/iML1515.xml.gz", "modelseed/compound_00.tsv.gz"]
)
def test_neutralised_formulas_agree_with_keggs(shared, build, name):
    kegg = load_database(shared / "benchmark/kegg.tsv.gz").compounds.set_index("id")["formula"]
    ours = build(shared / "databases" / name).compounds
    theirs = ours["kegg"].str[:6].map(kegg).dropna()
    assert len(theirs) > 40
    assert (ours["formula"][theirs.index] == theirs).mean() > 0.97


@pytest.mark.parametrize(
    ("pattern", "pathway", "size"),
    [
        ("kgml/*", "hsa00020", 15),
        ("kegg/li*", "M00001", 9),
        ("kegg/rn*", "map00250", 20),
        ("biocyc/large/*", "GLYCOLYSIS-YEAST-PWY", 5),
        ("reactome/*", "R-HSA-71403", 10),
    ],
)
def test_files_of_links_join_the_builtin_compounds(shared, build, pattern, pathway, size):
    assert len(build(*sorted((shared / "databases").glob(pattern)), builtin=True).members[pathway]) >= size
