"""Each way of installing with pip gives a package that holds the library."""

import os
import shutil
import sys
import time
import zipfile

import pytest
from archives import check_patch, check_pip_install
from common import QUICK_BUILD, ROOT, commit, needs, on_unix, run

LITTER = shutil.ignore_patterns("target", "build", ".*", "*.egg-info", "__pycache__")


@pytest.fixture(scope="module")
def target(tmp_path_factory):
    return tmp_path_factory.mktemp("target")


@pytest.fixture
def build(target):
    """One build is dated ahead to serve every copy of the sources. Cargo still notices a missing file."""
    ahead = time.time() + 3600
    for path in target.rglob("*"):
        os.utime(path, (ahead, ahead))
    return QUICK_BUILD | {"CARGO_TARGET_DIR": target}


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy, since pip builds in the folder that it is given."""
    return shutil.copytree(ROOT, tmp_path_factory.mktemp("pip") / "checkout", ignore=LITTER)


@pytest.fixture(scope="module")
def sdist(checkout):
    run(f"'{sys.executable}' -m build --sdist --outdir ../sdist", checkout)
    return next(checkout.parent.glob("sdist/multipoles_lensing-*.tar.gz"))


@pytest.mark.parametrize("folder", [".", "bindings/python"])
def test_the_checkout(checkout, folder, build, tmp_path):
    check_pip_install(checkout / folder, tmp_path, **build)


@needs("git")
def test_a_git_url(build, tmp_path):
    commit(shutil.copytree(ROOT, tmp_path / "repository", ignore=LITTER))
    check_pip_install(f"git+{(tmp_path / 'repository').as_uri()}", tmp_path, **build)


def test_the_source_distribution(sdist, build, tmp_path):
    check_pip_install(sdist, tmp_path, **build)


def test_a_wheel_needs_no_cargo(sdist, tmp_path):
    prebuilt = {"MULTIPOLES_PREBUILT": os.environ["MULTIPOLES_LIBRARY"], "CARGO": "false"}
    run(f"'{sys.executable}' -m pip wheel --no-cache-dir --no-deps '{sdist}'", tmp_path, **prebuilt)
    (wheel,) = tmp_path.glob("multipoles_lensing-*-py3-none-*.whl")
    assert not wheel.name.endswith("any.whl")
    with zipfile.ZipFile(wheel) as files:
        (notices,) = (name for name in files.namelist() if name.endswith("THIRD-PARTY-LICENSES.yml"))
        listed = files.read(notices).decode()
    # If this fails, run `make notices`.
    crates = run("cargo tree --edges normal --prefix none", ROOT).splitlines()[1:]
    assert crates and all(f"package_name: {crate.split()[0]}\n" in listed for crate in crates)
    for part in ("Rust's standard library", "gimli", "addr2line", "miniz_oxide", "rustc-demangle", "MinGW"):
        assert f"package_name: {part}" in listed
    check_pip_install(wheel, tmp_path, CARGO="false")
    if sys.platform != "win32":
        check_patch(tmp_path / "env/bin/multipoles-patch", tmp_path)


@on_unix
def test_the_folder_that_make_installs(tmp_path):
    run(f"make install PREFIX='{tmp_path}'", ROOT)
    check_pip_install(tmp_path / "share/multipoles/python", tmp_path, CARGO="false")
