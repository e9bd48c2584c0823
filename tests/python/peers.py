"""Copies of VBMicrolensing and VBBinaryLensing from PyPI, and a program that calls all that a copy has."""

import io
import os
import re
import tarfile
from urllib.parse import urljoin
from urllib.request import urlopen

import numpy as np
from common import run

BINARY = "-0.1, -2.3, 0.03, 1, -3.9, 3.7, 7501"
MORE = "0.3, -0.2, 0.011, 0.02, 0.015, 0.5, 1.4, 0.3, 0.2, 0.1, 0.4, 0.2, 0.1, 0.3"
# The parameters of each curve whose name begins so. The first that matches rules.
PARAMETERS = {
    "ESPLLightCurve$": "-3.5, 6, 7501, -3",
    "ESPL": f"0.03, 6, 7501, -3, {MORE}",
    "BinSourceBinLensXallarap": f"{BINARY}, 0.01, 0.02, 0.1, 0.5, 1, -0.5",
    "BinSourceBinLens": f"{BINARY}, 0.3, -0.2, 0.011, 0.02, 0.015, 0.1, 7503, -0.7, {MORE}",
    "BinSourceSingleLens": "0.03, 7501, 6, -3, 0.01, 0.02, 0.1, 0.5, 1, -0.5",
    "BinSource": f"6, -0.7, 0.03, -0.02, 7501, 7503, -3, {MORE}",
    "Binary": f"{BINARY}, {MORE}",
    "Triple": f"{BINARY}, 0.26, -3.9, 2, {MORE}",
    "LightCurve": "7501, 3.7, -3.9, 0.1, 0.05, 1, 0.1, -0.1, -0.5, 0.8, -2",
}
SOURCE = "0.8, 0.1, 0.01, 0.02, 0.03"
# Each is tried if the class has a method of that name with that many arguments.
CALLS = [
    "PSPLMag(0.3)",
    "ESPLMag(0.012, 0.01)",
    "ESPLMag2(0.012, 0.01)",
    "ESPLMagDark(0.012, 0.01)",
    "ESPLMagDark(0.012, 0.01, 0.5)",
    "BinaryMag0(0.8, 0.1, 0.01, 0.02)",
    "BinaryMag0_shear(0.8, 0.1, 0.01, 0.02, 0.05, 0.1, -0.06)",
    f"BinaryMag({SOURCE}, 2e-4)",
    f"BinaryMag2({SOURCE})",
    f"BinaryMagDark({SOURCE}, 3e-4)",
    f"BinaryMagDark({SOURCE}, 0.5, 4e-4)",
    f"BinaryMagMultiDark({SOURCE}, bands, 2, out[0], 5e-4), out[0][1]",
    "SetLensGeometry(3, geometry), 0.0",
    "MultiMag0(0.1, 0.05)",
    "MultiMag(0.1, 0.05, 0.02)",
    "MultiMag2(0.1, 0.05, 0.02)",
    "MultiMagDark(0.1, 0.05, 0.02, 1e-3)",
]
# The methods after which a field means nothing in some version.
UNSET = {"Tol": "Geometry", "astrox1": "Multi|shear|Geometry"}
EPOCHS = 5


def download(name, version, folder):
    """Unpacks the source distribution. pip would build its metadata first, with tools that are not needed."""
    index = f"{os.environ.get('PIP_INDEX_URL', 'https://pypi.org/simple').rstrip('/')}/{name.lower()}/"
    link = re.search(rf'href="([^"#]*-{version}\.tar\.gz)', urlopen(index).read().decode())[1]
    with tarfile.open(fileobj=io.BytesIO(urlopen(urljoin(index, link)).read())) as archive:
        archive.extractall(folder, filter="data")
    (top,) = folder.iterdir()
    return top


def program(header, data):
    """It prints a line for each call: its name, its results, and the fields that it leaves."""
    text, name = re.sub("//.*", "", header.read_text("latin-1")), header.stem.removesuffix("Library")
    methods = {
        (m[1], m[2].count(",") + 1, m[2]) for m in re.finditer(r"(?:double|void) (\w+)\((.*)\);", text)
    }
    counts = {
        (method, count) for method, count, arguments in methods if "**" not in arguments.replace(" ", "")
    }
    fields = [field for field in UNSET if re.search(rf"\b{field}\b", text)]
    settings = {"Tol": 1e-3, "RelTol": 0, "a1": 0.5, "a2": 0, "minannuli": 3}
    reset = "".join(
        f"vbm.{key} = {value}; " for key, value in settings.items() if re.search(rf"\b{key}\b", text)
    )
    lines = [f'vbm.SetObjectCoordinates((char *)"{data}/OB151212coords.txt", (char *)"{data}");']
    lines += [f'vbm.LoadESPLTable((char *)"{data}/ESPL.tbl");'] * ("LoadESPLTable" in text)
    lines += [f'vbm.LoadSunTable((char *)"{data}/SunEphemeris.txt");'] * ("LoadSunTable" in text)
    lines += ["vbm.astrometry = true;"] * ("astrometry" in text)
    for call in CALLS:
        method, arguments = call.partition("(")[0], call.rpartition(")")[0]
        if (method, arguments.count(",") + 1) in counts:
            # The first darkened call of some versions takes the source as uniform.
            lines += [f"{reset} (void)(vbm.{call}); {reset}", f'printf("\\n@ {method}"); show((vbm.{call}));']
            lines += [f"show(vbm.{field});" for field in fields if not re.search(UNSET[field], method)]
    lines += ["vbm.astrometry = false;"] * ("astrometry" in text)
    for method, _, arguments in sorted(methods):
        family = next((key for key in PARAMETERS if re.match(key, method)), None)
        if family and re.search("LightCurve|Xallarap", method) and "np" in arguments:
            arrays = [f"out[{k}]" for k in range(arguments.count("*") - 2)]
            call = f"vbm.{method}(p, times, {', '.join(arrays)}, {EPOCHS}{', 3' * (method == 'LightCurve')});"
            lines += [
                f'{{ double p[40] = {{{PARAMETERS[family]}}}; {reset} {call} printf("\\n@ {method}"); }}'
            ]
            lines += [f"for (double value : {array}) show(value);" for array in arrays]
            lines += ["vbm.astrometry = false;"] * ("astrometry" in text)
    return f"""
        #include <stdio.h>
        #include "{header.name}"
        static {name} vbm;
        static double out[12][{EPOCHS}], times[] = {{7480, 7497, 7501, 7502, 7510}}, bands[] = {{0.6, 0.2}};
        static double geometry[] = {{0, 0, 2, 1, 0.2, 0.4, -0.4, 0.8, 0.1}};
        static void show(double value) {{ printf(" %.17g", value); }}
        int main() {{ {chr(10).join(lines)} }}
    """


def results(header, sources, data, folder, flags=""):
    """Builds and runs that program, with no flag for multipoles unless it is given."""
    (folder / "all.cpp").write_text(program(header, data))
    files = " ".join(f"'{path}'" for path in sources if "python" not in path.name)
    printed = run(f"c++ -w -I'{header.parent}' all.cpp {files} {flags} -ldl && ./a.out", folder)
    rows = [line.split()[1:] for line in printed.splitlines() if line.startswith("@")]
    return [(row[0], np.array(row[1:], float)) for row in rows]
