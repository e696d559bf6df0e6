"""Damaged input must give a result or an InputError. Set NETGEN_FUZZ_CASES for a longer run."""

import os
import random
import re

import pytest

from netgen.databases import read_database
from netgen.databases.lamda import read_lamda
from netgen.databases.leiden import read_leiden
from netgen.databases.verner import read_subshells
from netgen.species import parse_species
from solver.inputs.documents import apply_overrides, load_document
from solver.inputs.errors import InputError
from solver.inputs.files import read_text
from solver.inputs.tables import read_table
from solver.inputs.units import parse_quantity

CASES = int(os.environ.get("NETGEN_FUZZ_CASES", "300"))
PIECES = [
    *"0123456789:;,.+-*/()[]{}\"'#!@&=<>|%?^~_\\ \t\n\r\0eEdHCOé²٣\u2028\x85",
    *[
        "**",
        "1e999",
        "1e-999",
        "nan",
        "9" * 40,
        "-1",
        "NONE",
        "---\n",
        "<<: ",
        "%YAML 1.3\n",
        "\\U9",
        "(" * 300,
        "-" * 3000,
    ],
]


def read_with_override(path):
    text = read_text(path)
    path.write_text("a: {b: [1, 2]}")
    return apply_overrides(load_document(path), [text])


SAMPLES = {
    "umist": (read_database, '1:NN:C:OH:CO:H:::2:1e-10:0:0:10:99:M:A:"a:b":"":3e-10:1:5:99:900:L:C:::\n' * 2),
    "rate06": (read_database, "1,CL,H,O,,OH,M,,,2E-32,0,0,L,10,300,A,\n" * 2),
    "kida": (
        read_database,
        f"{'C+         HCl':<34}{'CCl+       H':<56}1 2e-9 4 2 0 logn 4 10 280 4 1 1 1\n" * 2,
    ),
    "krome": (
        read_database,
        "@common:user_Av\n@var:a=T32**(1/2)*exp(-3./Tgas)\n@format:idx,R,R,P,Tmin,Tmax,rate\n"
        "1,H+,E,H,>10,NONE,2d-9*a\n2,H,H,H2,1,.LE.9,merge(a,2**3,n(idx_H)>1)/sqrt(user_Av)\n",
    ),
    "lamda": (read_lamda, "C+\n12\n2\n1 0 2\n2 63 4\n1\n1 2 1 2e-6\n1\n5 H\n1\n2\n10 20\n1 2 1 6-10 7e-10\n"),
    "leiden": (read_leiden, "# wavelength photoabsorption\n60 3e-18\n120 1e-18\n"),
    "verner": (read_subshells, "1 1 1 0 13.6 0.43 5e4 32.9 2.96 0\n"),
    "table": (lambda path: read_table(path).column("t", "time"), '# run\nt [yr];"T (K)"\n0,5;10\n2;1e3\n'),
    "yaml": (load_document, 'a: &x {b: [1d-3, "c\\n"]}\nd:\n  - <<: *x\n  - >\n    text\n'),
    "override": (read_with_override, "a.b[1]={c: 2 au}"),
    "quantity": (lambda path: parse_quantity(read_text(path)), "1.5e3 erg/(cm^2 s) pc**-2"),
    "species": (lambda path: parse_species(read_text(path)).mass({"Gr": 1}), "#c-13C(CH3)2[18O]Gr*+"),
}


def damaged(text, generator):
    parts = re.findall(r"\w+|\W", text) if generator.random() < 0.5 else list(text)
    for _ in range(generator.randint(1, 3)):
        start = generator.randint(0, len(parts))
        replacement = generator.choice([[], [generator.choice(PIECES)], [generator.choice(parts or PIECES)]])
        parts[start : start + generator.choice([0, 1, 1, 1, 5, 1000])] = replacement
    return "".join(parts)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_only_input_errors_come_out(name, tmp_path):
    (read, sample), path, generator = SAMPLES[name], tmp_path / "input", random.Random(name)
    path.write_text(sample)
    read(path)
    for _ in range(CASES):
        path.write_text(damaged(sample, generator), encoding=generator.choice(["utf-8", "utf-8", "utf-16"]))
        try:
            read(path)
        except InputError as error:
            assert "error: " in str(error)
