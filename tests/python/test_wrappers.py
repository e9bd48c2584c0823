"""Every wrapper has every export of the header, with its signature, and every constant."""

import re
import shutil
import subprocess

import multipoles
import pytest
import tree_sitter
import tree_sitter_julia
from header import CONSTANTS, FUNCTIONS, ROOT, STRUCTS

JULIA_FILES = ["bindings/julia/src/Multipoles.jl", "bindings/julia/test/runtests.jl", "examples/magnify.jl"]


def read(path):
    return (ROOT / path).read_text()


def constants(pattern, text):
    return {name: int(value) for name, value in re.findall(pattern, text, re.M)}


def top_level(text):
    """Splits at the commas outside brackets, up to the bracket that closes the list."""
    parts, depth = [""], 0
    for letter in text:
        depth += (letter in "([") - (letter in ")]")
        if depth < 0:
            break
        if letter == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += letter
    return [part.strip() for part in parts if part.strip()]


def test_the_header_is_read_whole():
    text = read("include/multipoles.h")
    assert len(FUNCTIONS) == len(re.findall(r"^\w.*\bmultipoles_\w+\(", text, re.M)) > 30
    assert len(CONSTANTS) == len(re.findall(r"^(?:#define|  ) ?MULTIPOLES_\w+ ", text, re.M)) > 40
    assert set(STRUCTS) == {"options", "point"}


def test_every_status_has_its_own_message():
    codes = [value for name, value in CONSTANTS.items() if name.startswith(("ERROR_", "FLAG_"))]
    assert len({multipoles.status_message(code) for code in [*codes, 12345]}) == len(codes) + 1


def test_one_version():
    for path in ["Cargo.toml", "bindings/python/pyproject.toml", "bindings/julia/Project.toml"]:
        assert f'\nversion = "{multipoles.version()}"' in read(path)


def test_python():
    letters = {"const char *": "s", "void": "v", "int32_t": "i", "int64_t": "l", "double": "d"}
    signatures = {
        name: "".join(letters.get(kind, "p") for kind in [result, *(kind for kind, _ in arguments)])
        for name, (result, arguments) in FUNCTIONS.items()
    }
    assert signatures == multipoles._SIGNATURES
    source = read("bindings/python/multipoles/__init__.py")
    assert constants(r"^([A-Z_]+) = (-?\d+)$", source) == CONSTANTS
    assert all(re.search(rf'\("{name}",|\("{name}"\)|\.multipoles_{name}\b', source) for name in FUNCTIONS)
    fields = [(name, multipoles._TYPES[letters.get(kind, "p")]) for kind, name in STRUCTS["options"]]
    assert list(multipoles._Options._fields_) == fields
    kinds = {"complex": "c16", "double": "f8", "int64_t": "i8"}
    assert [(name, kinds[kind]) for kind, name in STRUCTS["point"]] == multipoles.POINT


def test_cpp():
    """It includes the header, so the compiler checks the rest."""
    assert set(re.findall(r"MULTIPOLES_C\(multipoles_(\w+)\)", read("bindings/cpp/multipoles.hpp"))) == set(
        FUNCTIONS
    )


def test_fortran(tmp_path):
    """Against the C prototypes that gfortran derives from the interfaces."""
    path = ROOT / "bindings/fortran/multipoles.f90"
    command = ["gfortran", "-fc-prototypes", "-fsyntax-only", path]
    derived = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    derived = re.sub(r"\blong\b", "int64_t", re.sub(r"\bint\b", "int32_t", derived))
    derived = derived.replace("__GFORTRAN_DOUBLE_COMPLEX", "complex")

    def agree(theirs, ours):
        kinds = {ours, ours.replace("double *", "complex *")} | (
            {"void *", "void **"} if "*" in ours else set()
        )
        return theirs in kinds

    def declarations(texts):
        return [
            (kind.strip(), name) for kind, name in (re.fullmatch(r"\s*(.*?)(\w+)", t).groups() for t in texts)
        ]

    found = re.findall(r"^([\w *]+?)multipoles_(\w+) \((.*)\);", derived, re.M)
    assert {name for _, name, _ in found} == set(FUNCTIONS)
    for result, name, arguments in found:
        theirs = [(result.strip(), ""), *declarations(top_level(arguments))]
        ours = [(FUNCTIONS[name][0], ""), *FUNCTIONS[name][1]]
        assert [argument for _, argument in theirs] == [argument for _, argument in ours]
        assert all(agree(a, b) for (a, _), (b, _) in zip(theirs, ours)), name
    for name, ours in STRUCTS.items():
        theirs = declarations(
            re.search(rf"struct multipoles_{name} {{(.*?)}}", derived, re.S)[1].split(";")[:-1]
        )
        assert len(theirs) == len(ours) and all(
            agree(a, b) and m == n for (a, m), (b, n) in zip(theirs, ours)
        )
    source = path.read_text()
    assert constants(r":: MULTIPOLES_(\w+) = (-?\d+)$", source) == CONSTANTS
    assert all(f"c_{name}(" in source.split("end interface")[1] for name in FUNCTIONS)


def test_idl():
    """Each scalar is converted to its C type in the call itself, and each input array too."""
    source = read("bindings/idl/multipoles.pro").replace("$\n", " ")
    assert constants(r"\b([A-Z_]+): (-?\d+)L\b", source) == CONSTANTS
    conversions = {
        "int32_t": ("long(", "multipoles_order("),
        "int64_t": ("long64(", "multipoles_count(", "64LL", "512LL"),
        "double": ("double(", "multipoles_real("),
        "const double *": ("double(", "dcomplex("),
        "const int64_t *": ("long64(",),
        "const multipoles_lens *": ("multipoles_handle(",),
    }
    calls = {m[1]: top_level(source[m.end() :]) for m in re.finditer(r"'multipoles_idl_(\w+)',", source)}
    assert set(calls) == set(FUNCTIONS)
    for name, (result, arguments) in FUNCTIONS.items():
        kinds = []
        for kind, argument in arguments:
            if argument == "options":
                kinds += [kind for kind, _ in STRUCTS["options"][1:]]
            else:
                kinds += ["int32_t", kind] if (name, argument) == ("magnify_extended", "centroid") else [kind]
        kinds += ["int64_t", "char *"] if "char" in result else []
        assert len(calls[name]) == len(kinds), name
        assert all(text.startswith(conversions.get(kind, "")) for text, kind in zip(calls[name], kinds)), name
        # The entry point wants as many: with that argc, it gets as far as the null argv.
        entry = getattr(multipoles._library, f"multipoles_idl_{name}")
        assert entry(len(kinds), None) == multipoles.ERROR_NULL_POINTER
        assert entry(len(kinds) + 1, None) == multipoles.ERROR_BAD_ARGC


def julia_nodes(path):
    parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_julia.language()))
    nodes = [parser.parse((ROOT / path).read_bytes()).root_node]
    for node in nodes:
        nodes += node.children
    return nodes


@pytest.mark.parametrize("path", JULIA_FILES)
def test_julia_parses(path):
    assert [node.start_point for node in julia_nodes(path) if node.is_error or node.is_missing] == []


def test_julia():
    def types(kind):
        plain = {"int32_t": ["Int32"], "int64_t": ["Int64"], "double": ["Float64"], "complex": ["ComplexF64"]}
        plain |= {"void": ["Cvoid"], "multipoles_options": ["Options"], "multipoles_point": ["Point"]}
        plain |= {"char *": ["Cstring"], "multipoles_lens *": ["Ptr{Cvoid}"]}
        kind = kind.removeprefix("const ")
        if kind in plain:
            return plain[kind]
        targets = types(kind[:-1].strip()) + (["ComplexF64"] if kind == "double *" else [])
        return [f"{pointer}{{{target}}}" for pointer in ("Ptr", "Ref") for target in targets]

    calls = [n.text.decode() for n in julia_nodes(JULIA_FILES[0]) if n.type == "call_expression"]
    seen = set()
    for entry, result, kinds, *values in (top_level(call[6:]) for call in calls if call.startswith("ccall(")):
        name = re.fullmatch(r"ENTRY\[:(\w+)\]", entry)[1]
        theirs, ours = (
            [result, *top_level(kinds[1:])],
            [FUNCTIONS[name][0], *(k for k, _ in FUNCTIONS[name][1])],
        )
        assert len(theirs) == len(ours) == len(values) + 1, name
        assert all(a in types(b) for a, b in zip(theirs, ours)), name
        seen.add(name)
    source = read(JULIA_FILES[0])
    assert (
        seen == set(FUNCTIONS) == set(re.findall(r":(\w+)", re.search(r"NAMES = \((.*?)\)", source, re.S)[1]))
    )
    assert constants(r"^const (\w+) = (-?\d+)$", source) == CONSTANTS
    for name, ours in STRUCTS.items():
        theirs = re.findall(
            r"(\w+)::(\S+)", re.search(rf"struct {name.title()}\n(.*?)\nend", source, re.S)[1]
        )
        assert len(theirs) == len(ours) and all(
            m == n and a in types(b) for (m, a), (b, n) in zip(theirs, ours)
        )


@pytest.mark.skipif(
    not shutil.which("julia"), reason="the Julia tests have NOT been run: no julia on the PATH"
)
def test_julia_runs():
    julia = ["julia", "--project=bindings/julia"]
    subprocess.run([*julia, "-e", "import Pkg; Pkg.instantiate(); Pkg.test()"], cwd=ROOT, check=True)
    assert b"6.18223" in subprocess.check_output([*julia, JULIA_FILES[2]], cwd=ROOT)
