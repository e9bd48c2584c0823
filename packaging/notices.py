"""Prints the licences of all that the library contains. `make notices` runs it, on Debian with MinGW."""

import json
import re
import subprocess
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path

# What Rust's standard library brings in, mostly to print a backtrace.
IN_STD = (
    "addr2line",
    "adler2",
    "cfg-if",
    "gimli",
    "hashbrown",
    "memchr",
    "miniz_oxide",
    "object",
    "rustc-demangle",
)
MINGW = Path("/usr/share/doc/mingw-w64-common/copyright")


def output(*command: str, folder: str = ".") -> str:
    return subprocess.check_output(command, cwd=folder, text=True)


def entry(name: str, repository: str, licence: str, text: str) -> str:
    body = textwrap.indent("\n".join(line.rstrip() for line in text.strip().splitlines()), "    ")
    return f"- package_name: {name}\n  repository: {repository}\n  license: {licence}\n  text: |2\n{body}\n"


def crates(folder: str) -> Iterator[str]:
    """Each is taken under the MIT licence, and it is an error if one offers none."""
    tree = output("cargo", "tree", "--edges", "normal", "--prefix", "none", "--target", "all", folder=folder)
    linked = {line.split()[0] for line in tree.splitlines()[1:]}
    for crate in json.loads(output("cargo", "metadata", "--format-version=1", folder=folder))["packages"]:
        if crate["name"] in linked:
            files = Path(crate["manifest_path"]).parent.glob("LICENSE*")
            text = next(
                text for path in sorted(files) if "Permission is hereby" in (text := path.read_text())
            )
            yield entry(crate["name"], crate["repository"], "MIT", text)


def standard_library() -> Iterator[str]:
    texts = Path(output("rustc", "--print", "sysroot").strip(), "share/doc/rust/licenses")
    holders = "The Rust Project Developers; Alex Crichton; The Crossbeam Project Developers"
    mit = (texts / "MIT.txt").read_text().replace("<year> <copyright holders>", holders)
    both = f"{mit}\n{(texts / 'Unicode-3.0.txt').read_text()}"
    yield entry("Rust's standard library", "https://github.com/rust-lang/rust", "MIT AND Unicode-3.0", both)
    with tempfile.TemporaryDirectory() as folder:
        output("cargo", "init", "--quiet", "--lib", "--vcs=none", "--name=std_parts", folder=folder)
        output("cargo", "add", "--quiet", "--no-default-features", *IN_STD, folder=folder)
        yield from crates(folder)


def mingw() -> str:
    """GCC's own runtime is there too, under an exception that asks for no notice."""
    parts = [part for part in MINGW.read_text().split("\n\n") if re.match(r"Files: (\*|mingw-w64-crt)", part)]
    name = "MinGW-w64's runtime, on Windows alone"
    return entry(name, "https://www.mingw-w64.org", "ZPL-2.1 and others, as below", "\n\n".join(parts))


if __name__ == "__main__":
    print("root_name: multipoles\nthird_party_libraries:")
    print(*crates("."), *standard_library(), mingw(), sep="", end="")
