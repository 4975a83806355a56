import molmass
import pytest

from mzbayes.chemistry.compositions import Elements
from mzbayes.chemistry.formula import parse_formula
from mzbayes.chemistry.isotopes import isotope_patterns, isotopologues


def peaks(formula, resolution, least=0.001):
    return {peak.label: peak for peak in isotopologues(parse_formula(formula), resolution, least)}


def test_resolved_lines_follow_the_binomial_law():
    found = peaks("C10H18N3O6S", 1e7)
    carbon = 0.0107 / 0.9893
    expected = {
        "13C": (1.003355, 10 * carbon),
        "13C2": (2.006710, 45 * carbon**2),
        "15N": (0.997035, 3 * 0.00364 / 0.99636),
        "34S": (1.995796, 0.0425 / 0.9499),
        "18O": (2.004245, 6 * 0.00205 / 0.99757),
    }
    for label, (shift, abundance) in expected.items():
        assert found[label].mass_shift == pytest.approx(shift, abs=2e-6)
        assert found[label].abundance == pytest.approx(abundance, rel=0.01)


@pytest.mark.parametrize("formula", ["C5H10NO4", "C10H18N3O6S", "C14H10Cl2NO2", "C42H83NO8P"])
def test_unresolved_peaks_agree_with_a_nominal_spectrum(formula):
    """molmass convolves whole mass numbers, and shares no code with the fine structure."""
    base, *others = molmass.Formula(formula).spectrum().values()
    found = list(peaks(formula, 2000).values())
    for peak, reference in zip(found[:2], others[:2], strict=True):
        assert peak.mass_shift == pytest.approx(reference.mass - base.mass, abs=5e-5)
        assert peak.abundance == pytest.approx(reference.fraction / base.fraction, rel=0.015)


def test_resolution_decides_whether_nitrogen_is_apart_from_carbon():
    assert "15N" in peaks("C5H10NO4", 70_000)
    assert "15N" not in peaks("C5H10NO4", 10_000)


def test_a_peak_may_be_taller_than_the_monoisotopic():
    assert peaks("C6H3Br2O", 70_000)["81Br"].abundance == pytest.approx(2 * 0.4931 / 0.5069, rel=0.01)


def test_labelled_atoms_add_no_isotopologue():
    assert "13C" not in peaks("[13C]6H13O6", 1e6)


def test_many_formulas_at_once_give_what_each_does_alone():
    texts = ["C6H13O6", "", "Cl4Na5", "C5[13C]H9D3O6", "Ca(OH)2", "CH3COOH", "C10H18N3O6S", "C2D4"]
    elements, counts = Elements.read(texts)
    together = isotope_patterns(elements, counts, 50_000, 0.002)
    assert not counts[1].any()
    for number, text in enumerate(texts):
        alone = isotopologues(parse_formula(text), 50_000, 0.002) if text else []
        own = together.ion == number
        assert [together.labels[label] for label in together.label[own]] == [peak.label for peak in alone]
        assert together.abundance[own] == pytest.approx([peak.abundance for peak in alone])
