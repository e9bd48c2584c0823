"""Runs a list of statements on a peer, and prints them as C++ with the values that it gave.

python record_peer.py > peer.inc                # with VBMicrolensing 5.6.1
python record_peer.py older > older_peer.inc    # with VBBinaryLensing 3.3.0, beside its ESPL.tbl
"""

import re
import sys

# After "vbm.", each is valid in both languages, but for the list of SetLensGeometry.
STATEMENTS = """
BinaryMag2(0.8, 0.1, 0.01, 0.01, 0.01)
Tol = 1e-5
PSPLMag(0.1)
PSPLMag(-3)
ESPLMag(0.1, 0.08)
ESPLMag2(0.1, 0.01)
ESPLMag2(0.1, 0)
BinaryMag0(0.8, 0.1, 0.01, 0.01)
BinaryMag0(-0.8, 0.1, 0.01, 0.01)
BinaryMag2(0.8, 10, -0.01, 0.01, 0.01)
BinaryMag0_shear(0.8, 0.1, 0.01, 0.01, 0.05, 0.1, -0.06)
BinaryMag0_shear(0.8, 1, 0.01, 0.01, 0.05, 0.1, -0.06)
BinaryMag0_shear(1.4, 3, 0.2, -0.1, 0.1, -0.05, 0.02)
astrometry = 1
a1 = 0.51
a2 = 0.3
PSPLMag(0.1)
PSPLMag(-0.1)
ESPLMag(0.1, 0.08)
ESPLMag2(0.1, 0.08)
ESPLMagDark(0.3, 0.5)
BinaryMag0(1.7, 0.2, 0.5, 0.02)
BinaryMag(0.8, 0.1, 0.01, 0.01, 0.01, 1e-4)
BinaryMag2(0.8, 0.1, 0.01, -0.01, 0.01)
BinaryMag2(-0.8, 0.1, 0.01, 0.01, 0.01)
ESPLMag2(3, 0.001)
BinaryMagDark(1.12, 0.0039, 0.16, 0.037, 0.005, 1e-4)
BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05)
SetLDprofile(vbm.LDquadratic)
BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05)
ESPLMag2(0.1, 0.08)
SetLDprofile(vbm.LDsquareroot)
BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05)
SetLDprofile(vbm.LDlog)
BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05)
SetLDprofile(vbm.LDlinear)
a1 = -0.05
BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05)
a1 = 1.02
BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05)
ESPLMag2(0.1, 0.08)
a1 = 0.4
SetMethod(vbm.Multipoly)
SetLensGeometry([0, 0, 3, 1, -0.7, 0.3, 2, 0.7, 0.6])
MultiMag0(0.3, 0.02)
MultiMag(0.3, 0.02, 0.05)
MultiMag2(0.3, 0.02, 0.05)
MultiMagDark(0.35, 0.02, 0.05, 1e-3)
SetMethod(vbm.Nopoly)
SetLensGeometry([0, 0, 1, 1, -0.7, 1e-4, 2, 0.7, 1e-4, 0.6, -0.6, 1e-6])
MultiMag2(0, -0.2, 0.01)
astrometry = 0
minannuli = 2
Tol = 1e-4
BinaryMag2(1, 0.0001, 0.001, 0.0005, 0.002)
RelTol = 1e-3
BinaryMag2(1, 0.0001, 0.001, 0.0005, 0.002)
Tol = 0
BinaryMag2(1.7, 0.2, 0.5, 0, 0.01)
RelTol = 0.5
BinaryMag2(1.7, 0.2, 0.5, 0, 0.01)
RelTol = 0
a1 = 0
BinaryMagDark(1.7, 0.2, 0.5, 0, 0.01, 1e-9)
"""

# This version takes a1 from the field even where it is an argument. So here the two agree.
OLDER_STATEMENTS = """
BinaryMag2(0.8, 0.1, 0.01, 0.01, 0.01)
Tol = 1e-4
BinaryMag0(0.8, 0.1, 0.01, 0.01)
BinaryMag(0.8, 0.1, 0.01, 0.01, 0.01, 1e-4)
a1 = 0.6
BinaryMagDark(0.9, 0.05, 0.1, 0.1, 0.05, 0.6, 1e-5)
BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05)
ESPLMagDark(0.1, 0.08, 0.6)
ESPLMag2(0.1, 0.08)
ESPLMag(0.1, 0.08)
"""

# Here the peer misses its own goal, by 2e-3 and by 9e-7. These are from the integral of binary.csv.
CORRECTED = {
    "BinaryMag2(1, 0.0001, 0.001, 0.0005, 0.002)": 913.56678798,
    "BinaryMagDark(1.7, 0.2, 0.5, 0, 0.01, 1e-9)": 6.18223286,
}

if sys.argv[1:] == ["older"]:
    from VBBinaryLensing import VBBinaryLensing

    vbm, STATEMENTS = VBBinaryLensing(), OLDER_STATEMENTS
    vbm.LoadESPLTable("ESPL.tbl")
else:
    from VBMicrolensing import VBMicrolensing

    vbm = VBMicrolensing()
print("// Written by record_peer.py. After each call: what it returned, astrox1, astrox2 and Tol.")
for statement in STATEMENTS.strip().splitlines():
    if "Mag" in statement:
        values = CORRECTED.get(statement, eval(f"vbm.{statement}")), vbm.astrox1, vbm.astrox2, vbm.Tol
        print(f"RECORDED({statement}, {', '.join(f'{value:.12g}' for value in values)});")
    else:
        exec(f"vbm.{statement}")
        if numbers := re.search(r"\[(.*)\]", statement):
            count = len(numbers[1].split(",")) // 3
            print(f"{{ double lens[] = {{{numbers[1]}}}; vbm.SetLensGeometry({count}, lens); }}")
        else:
            print(f"vbm.{statement};")
