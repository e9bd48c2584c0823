"""PYTHONPATH=bindings/python python3 examples/magnify.py"""

import multipoles

lens = multipoles.Lens.binary(s=1.7, q=0.2)
for a in lens.magnify(x=[0.4, 0.5, 0.6], y=0, rho=0.01, tolerance=1e-7):
    print(f"{a:.5f}")
