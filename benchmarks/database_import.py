"""Memory and processor time of `mzbayes database`, at a tenth of the size and at the full size.

python benchmarks/database_import.py [--compounds N]

The records are invented, with identifiers as long as real ones. One in twenty is an anion.
"""

import argparse
import os
import random
import string
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

Record = dict[str, str]

MOLECULE = "\n\n\n 20  0  0  0  0  0            999 V2000\n" + f"{'0.0000':>10}" * 3 + " C   0  0\n"
LAYOUTS = {
    "pubchemlite": (
        "Identifier,FirstBlock,MolecularFormula,SMILES,InChI,InChIKey,CompoundName\n",
        '{number},{key:.14},{formula},{smiles},"{inchi}",{key},{name}\n',
        "",
    ),
    "sdf": (
        "",
        MOLECULE
        + "M  END\n> <ChEBI ID>\nCHEBI:9{number}\n\n> <ChEBI Name>\n{name}\n\n> <Formulae>\n{formula}\n\n"
        "> <InChI>\n{inchi}\n\n> <InChIKey>\n{key}\n\n> <SMILES>\n{smiles}\n\n"
        "> <Synonyms>\nother {name}\n\n$$$$\n",
        "",
    ),
    "hmdb": (
        "<hmdb>",
        "<metabolite><accession>HMDB9{number:0>6}</accession><name>{name}</name><status>expected</status>"
        "<chemical_formula>{formula}</chemical_formula><inchi>{inchi}</inchi><inchikey>{key}</inchikey>"
        "<smiles>{smiles}</smiles><pathways><pathway><name>{formula}</name></pathway></pathways></metabolite>\n",
        "</hmdb>",
    ),
}
RUNS = (("pubchemlite",), ("sdf",), ("hmdb",), ("pubchemlite", "sdf", "--builtin"))


def records(count: int) -> Iterator[Record]:
    chance = random.Random(1)
    for number in range(count):
        carbons, oxygens = chance.randint(8, 45), chance.randint(2, 12)
        hydrogens, anion = 2 * chance.randint(4, carbons), number % 20 == 0
        skeleton = "".join(chance.choices(string.ascii_uppercase, k=14))
        bonds = "-".join(map(str, chance.sample(range(1, 60), 45)))
        yield {
            "number": str(number),
            "name": f"invented compound {skeleton.lower()} with a systematic name",
            "formula": f"C{carbons}H{hydrogens - anion}O{oxygens}",
            "inchi": f"InChI=1S/C{carbons}H{hydrogens}O{oxygens}/c{bonds}" + "/p-1" * anion,
            "key": f"{skeleton}-UHFFFAOYSA-{'NM'[anion]}",
            "smiles": "C" * carbons + "(O)C" * oxygens,
        }


def measure(words: list[str], folder: Path) -> tuple[float, float]:
    """Processor seconds and peak gigabytes."""
    command = [sys.executable, "-m", "mzbayes", "database", *words, "--output", "out.sqlite"]
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compounds", type=int, default=500_000)
    full = parser.parse_args().compounds
    print("files\tcompounds\tprocessor_s\tpeak_GB")
    with tempfile.TemporaryDirectory() as scratch:
        for count in (full // 10, full):
            for name, (opening, layout, closing) in LAYOUTS.items():
                with (Path(scratch) / name).open("w") as stream:
                    stream.write(opening)
                    stream.writelines(map(layout.format_map, records(count)))
                    stream.write(closing)
            for words in RUNS:
                seconds, peak = measure(list(words), Path(scratch))
                print(f"{' '.join(words)}\t{count}\t{seconds:.1f}\t{peak:.2f}", flush=True)


if __name__ == "__main__":
    main()
