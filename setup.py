"""What pyproject.toml cannot say: the library is loaded by ctypes, so one wheel serves every Python.

`make dist` names a library that it has built in MULTIPOLES_PREBUILT, and its platform in
MULTIPOLES_WHEEL_TAG.
"""

import os
import shutil
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext
from setuptools_rust import Binding, RustExtension

LIBRARY = "multipoles._library"


class AnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", os.environ.get("MULTIPOLES_WHEEL_TAG") or super().get_tag()[2]


class CopyPrebuilt(build_ext):
    def build_extension(self, ext: Extension) -> None:
        library = Path(os.environ["MULTIPOLES_PREBUILT"])
        shutil.copy(library, Path(self.build_lib, *ext.name.split(".")).with_suffix(library.suffix))


if os.environ.get("MULTIPOLES_PREBUILT"):
    setup(
        ext_modules=[Extension(LIBRARY, [])], cmdclass={"bdist_wheel": AnyPython, "build_ext": CopyPrebuilt}
    )
else:
    library = RustExtension(LIBRARY, binding=Binding.NoBinding, debug=False)
    setup(rust_extensions=[library], cmdclass={"bdist_wheel": AnyPython})
