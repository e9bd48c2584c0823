"""The C++ headers, where a program's own habits get in their way."""

import re
import subprocess

import pytest
from common import ROOT, needs

pytestmark = needs("c++")
HEADERS = ["multipoles.hpp", "multipoles_vbm.hpp", "multipoles_host.hpp"]
HEADERS += ["VBMicrolensingLibrary.h", "VBBinaryLensingLibrary.h"]


def errors(program, *flags):
    folders = "-Iinclude", "-Ibindings/cpp", "-Ibindings/cpp/vbm"
    command = ["c++", "-fsyntax-only", *folders, *flags, "-xc++", "-"]
    printed = subprocess.run(command, cwd=ROOT, input=program, capture_output=True, text=True).stderr
    return re.findall(r"\berror: .*", printed)


@pytest.mark.parametrize("headers", [*([header] for header in HEADERS), HEADERS])
def test_an_old_standard_gets_one_error(headers):
    (error,) = errors("".join(f"#include <{header}>\n" for header in headers), "-ansi")
    assert "C++11" in error


def test_the_global_complex_can_be_left_out():
    program = """
    #include <complex>
    #include <VBMicrolensingLibrary.h>
    using namespace std;
    double f(complex<double> z) { return VBMicrolensing().BinaryMag0(1, 1, z.real(), z.imag()); }
    """
    assert errors(program, "-std=c++11") and not errors(program, "-std=c++11", "-DMULTIPOLES_NO_COMPLEX")
