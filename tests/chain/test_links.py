import pytest

from mzbayes.errors import InputError

GLUTAMATE = "id,name,formula\nglu,Glutamate,C5H9NO4"
# Each adduct shares only one of time, label and profile with the main ion.
FAMILY = """id,mz,rt,group,s1,s2,s3,s4
    main,148.0604,60,1,1e6,2e6,3e6,4e6
    near,170.0424,63,2,4e5,1e5,3e5,1e5
    labelled,295.1136,65,1,2e5,1e5,1e5,2e5
    alike,74.5339,300,3,1e4,2e4,3e4,5e4"""
METABOLITES = "id,mz,rt\nglu,148.0604,60\ngln,147.0764,90\nphe,166.0863,300\ntyr,182.0812,250"


def feature_pairs(built, kind):
    links, ids = built.links[built.links["kind"] == kind], built.priors["feature_id"]
    return set(zip(ids[links["source"]], ids[links["target"]], strict=True))


def compound_pairs(built, kind):
    links = built.links[built.links["kind"] == kind]
    return {(*sorted((row.source_id, row.target_id)), row.detail) for row in links.itertuples()}


@pytest.mark.parametrize(
    ("test", "partner"), [("time", "near"), ("group", "labelled"), ("correlation", "alike")]
)
def test_each_test_of_coelution(problem, test, partner):
    assert feature_pairs(problem(FAMILY, GLUTAMATE, coelution_test=test), "adduct") == {("main", partner)}


def test_correlation_needs_samples(problem):
    with pytest.raises(InputError, match="at least 3 samples"):
        problem(METABOLITES, coelution_test="correlation")


def test_adducts_link_to_the_main_ion_or_all_to_all(problem):
    to_main = feature_pairs(problem(FAMILY, GLUTAMATE, link_rt_window=10), "adduct")
    assert to_main == {("main", "near"), ("main", "labelled")}
    everything = feature_pairs(problem(FAMILY, GLUTAMATE, link_rt_window=10, adduct_links="all"), "adduct")
    assert everything == to_main | {("near", "labelled")}


@pytest.mark.parametrize(("height", "linked"), [(4.0e4, False), (4.8e4, True), (6.6e4, True), (7.6e4, False)])
def test_an_isotope_link_needs_the_right_ratio(problem, height, linked):
    built = problem(f"id,mz,rt,s1\na,148.0604,60,1e6\nb,149.0638,60,{height}", GLUTAMATE)
    assert feature_pairs(built, "isotope") == ({("a", "b")} if linked else set())


def test_links_by_reaction_and_to_pathways(problem):
    built = problem(METABOLITES)
    assert {pair[:2] for pair in compound_pairs(built, "reaction")} == {("gln", "glu"), ("phe", "tyr")}
    assert ("gln", "glu", "RX01") in compound_pairs(built, "reaction")
    pathways = built.links[built.links["kind"] == "pathway"]
    assert pathways.loc[pathways["target_id"] == "phe", "detail"].tolist() == ["Aromatic amino acids"]


def test_links_by_transformation(problem):
    common = compound_pairs(problem(METABOLITES, biochemical_links="transformations"), "transformation")
    assert {("gln", "glu", "O-NH"), ("phe", "tyr", "O"), ("benzo", "tyr", "O")} <= common
    own = problem(METABOLITES, biochemical_links="transformations", transformations=("NH-O",))
    assert {pair[:2] for pair in compound_pairs(own, "transformation")} == {("gln", "glu"), ("acser", "gln")}
    with pytest.raises(InputError, match="--transformations: "):
        problem(METABOLITES, biochemical_links="both", transformations=("methyl",))
