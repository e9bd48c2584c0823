"""The constants and raw declarations of each wrapper. Each function gives the lines of one block."""

import textwrap
from collections.abc import Iterator

from interface import CONSTANTS, FUNCTIONS, STRUCTS, SUBROUTINES, Argument, Function

Lines = Iterator[str]
# IDL passes the options one by one. Those added later come last, so that older calls still work.
FIRST_OPTIONS = 6
ADDED_OPTIONS = STRUCTS["options"][FIRST_OPTIONS:]


def wrap(text: str, indent: str, mark: str = "", width: int = 110) -> Lines:
    """Breaks a long line, ending each part but the last with the language's continuation mark."""
    lines = textwrap.wrap(text, width - len(mark), subsequent_indent=indent, break_long_words=False)
    yield from (line + mark for line in lines[:-1])
    yield lines[-1]


def names(arguments: list[Argument]) -> str:
    return ", ".join(argument.name for argument in arguments)


def python() -> Lines:
    def code(argument: Argument) -> str:
        codes = {"int32_t": "i", "int64_t": "l", "double": argument.name, "char": "text", "void": "void"}
        return codes.get(argument.kind, "p") if argument.role == "value" else "p"

    yield from (f"{name} = {value}" for name, value in CONSTANTS.items())
    yield "\nPOINT = np.dtype(\n    ["
    dtypes = {"complex": "complex128", "double": "float64", "int64_t": "int64"}
    yield from (f'        ("{field.name}", np.{dtypes[field.kind]}),' for field in STRUCTS["point"])
    yield "    ]\n)\n_OPTIONS = {"
    yield from (f'    "{field.name}": "{code(field)}",' for field in STRUCTS["options"])
    yield "}\n# The result, then the arguments: i is int32_t, l int64_t, p a pointer. A double has its name."
    yield "_SIGNATURES = {"
    for function in FUNCTIONS:
        codes = " ".join(map(code, [Argument("", function.result), *function.arguments]))
        yield f'    "{function.name}": "{codes}",'
    yield "}"


def julia() -> Lines:
    types = {"int32_t": "Int32", "int64_t": "Int64", "double": "Float64", "complex": "ComplexF64"}
    types |= {
        "lens": "Ptr{Cvoid}",
        "map": "Ptr{Cvoid}",
        "options": "Options",
        "point": "Point",
        "char": "Cstring",
        "void": "Cvoid",
    }

    def typed(argument: Argument) -> str:
        pointer = "Ref" if argument.role == "result" or argument.kind == "options" else "Ptr"
        return types[argument.kind] if argument.role == "value" else f"{pointer}{{{types[argument.kind]}}}"

    yield from (f"const {name} = {value}" for name, value in CONSTANTS.items())
    for name, fields in STRUCTS.items():
        yield f"\nstruct {name.title()}"
        yield from (f"    {field.name}::{typed(field)}" for field in fields)
        yield "end"
    yield ""
    yield from wrap(f"const NAMES = ({', '.join(f':{function.name}' for function in FUNCTIONS)})", "    ")
    for function in FUNCTIONS:
        arguments = ", ".join(f"{argument.name}::{typed(argument)}" for argument in function.arguments)
        yield f"\n@inline c_{function.name}({names(function.arguments)}) ="
        yield from wrap(f"    @library {function.name}({arguments})::{types[function.result]}", " " * 8)


FORTRAN_TYPES = {
    "int32_t": "integer(c_int32_t)",
    "int64_t": "integer(c_int64_t)",
    "double": "real(c_double)",
    "complex": "complex(c_double_complex)",
    "options": "type(multipoles_options)",
    "lens": "type(c_ptr)",
    "map": "type(c_ptr)",
    "char": "type(c_ptr)",
}


def fortran_dummy(argument: Argument) -> str:
    if argument.nullable:
        return f"type(c_ptr), value :: {argument.name}"
    attribute = {"value": "value", "input": "intent(in)"}.get(argument.role, "intent(inout)")
    array = argument.role in ("input", "output") and argument.kind != "options"
    return f"{FORTRAN_TYPES[argument.kind]}, {attribute} :: {argument.name}{'(*)' * array}"


def fortran() -> Lines:
    yield from (f"  integer, parameter, public :: MULTIPOLES_{n} = {value}" for n, value in CONSTANTS.items())
    for name, fields in STRUCTS.items():
        yield f"\n  type, bind(c){', public' * (name == 'point')} :: multipoles_{name}"
        for field in fields:
            kind = FORTRAN_TYPES[field.kind] if field.role == "value" else "type(c_ptr)"
            yield f"    {kind} :: {field.name}"
        yield "  end type"
    yield "\n  interface"
    for function in FUNCTIONS:
        unit = "subroutine" if function.result == "void" else "function"
        # The strings are static, and a pure function may set the length of a result.
        prefix = "pure " * (function.result == "char") + FORTRAN_TYPES.get(function.result, "")
        head = f"{prefix} {unit} c_{function.name}({names(function.arguments)})".strip()
        yield from wrap(f'    {head} bind(c,name="multipoles_{function.name}")', " " * 8, " &")
        yield "      import"
        yield from (f"      {fortran_dummy(argument)}" for argument in function.arguments)
        yield f"    end {unit}"
    yield "  end interface"


def fortran77() -> Lines:
    yield "      INTERFACE"
    for subroutine in SUBROUTINES:
        head = f"      SUBROUTINE MULTIPOLES_{subroutine.name}({names(subroutine.arguments)})"
        yield from wrap(head.upper(), "     &  ", width=72)
        yield f"     &  BIND(C, NAME='multipoles_{subroutine.name}_')"
        yield "        USE, INTRINSIC :: ISO_C_BINDING"
        for argument in subroutine.arguments:
            bounds = "(*)" * (argument.role == "array")
            yield f"        {FORTRAN_TYPES[argument.kind]} {argument.name}{bounds}".upper()
        yield "      END SUBROUTINE"
    yield "      END INTERFACE"


def idl_arguments(function: Function) -> list[Argument]:
    """IDL has no strings to receive, no pointer fields and no NULL. src/ffi/idl.rs makes up for them."""
    if function.result == "char":
        return [*function.arguments, Argument("capacity", "int64_t"), Argument("text", "char", "output")]
    if function.name.endswith("_free"):
        return [Argument(handle.name, handle.kind, "result") for handle in function.arguments]
    arguments = []
    for argument in function.arguments:
        if (function.name, argument.name) == ("magnify_extended", "centroid"):
            arguments.append(Argument("wanted", "int32_t"))
        arguments += STRUCTS["options"][1:FIRST_OPTIONS] if argument.kind == "options" else [argument]
    return arguments + ADDED_OPTIONS * any(argument.kind == "options" for argument in function.arguments)


def idl_passing(argument: Argument) -> str:
    if argument.role == "value":
        return f"{'added' if argument in ADDED_OPTIONS else 'value'}~{argument.name}"
    return f"room~{argument.name}[capacity]" if argument.kind == "point" else f"array~{argument.name}"


def idl_entry_points() -> Lines:
    yield "entry_points! {"
    for function in FUNCTIONS:
        arguments = idl_arguments(function)
        target = function.name if arguments != function.arguments else f"multipoles_{function.name}"
        passed = map(idl_passing, arguments)
        lines = wrap(f"    multipoles_idl_{function.name} => {target}({', '.join(passed)});", " " * 8)
        yield from (line.replace("~", " ") for line in lines)
    yield "}"


def idl_function(function: Function) -> Lines:
    converters = {
        "int32_t": "multipoles_int32",
        "int64_t": "long64",
        "double": "double",
        "complex": "dcomplex",
        "map": "long64",
    }
    arguments, checks, passed = idl_arguments(function), [], []
    for argument in arguments:
        if argument.role in ("output", "result"):
            passed.append(argument.name)
        elif argument.kind == "lens":
            passed.append("handle")
        else:
            test = (
                "scalar" if argument.role == "value" else "numbers" if argument.kind == "complex" else "reals"
            )
            checks.append(f"multipoles_is_{test}({argument.name})")
            passed.append(f"{converters[argument.kind]}({argument.name})")
    call = f"call_external(multipoles_library(), 'multipoles_idl_{function.name}', {', '.join(passed)})"
    yield from wrap(f"function multipoles_c_{function.name}, {names(arguments)}", "  ", " $")
    yield "  compile_opt idl2, hidden"
    if checks:
        yield from wrap(f"  if ~({' && '.join(checks)}) then return, multipoles_bad_shape()", "    ", " $")
    if "handle" in passed:
        yield "  status = multipoles_open(lens, handle)"
        yield from wrap(f"  if status eq 0 then status = {call}", "    ", " $")
        yield "  void = multipoles_c_lens_free(handle)\n  return, status\nend"
    else:
        yield from wrap(f"  return, {call}", "    ", " $")
        yield "end"


def idl() -> Lines:
    yield "function multipoles_constants\n  compile_opt idl2\n  return, { $"
    yield ", $\n".join(f"    {name}: {value}L" for name, value in CONSTANTS.items()) + "}\nend"
    for function in FUNCTIONS:
        yield ""
        yield from idl_function(function)
