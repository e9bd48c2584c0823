"""Just enough of C++ to find a class and the heads of its methods. Positions are in the file's text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_NOT_CODE = re.compile(
    r"""
      //(?:\\\r?\n|[^\n])*
    | /\*.*?\*/
    | "(?:\\.|[^"\\\n])*"
    | '(?:\\.|[^'\\\n])*'
    | ^[ \t]*\#(?:/\*.*?\*/|\\\r?\n|[^\n])*
    """,
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)
# A method's name and parameters, one of which may be a pointer to a function, and what follows them.
_HEAD = r"(?P<name>\w+)\s*\((?P<parameters>(?:[^(){};]|\([^()]*\))*)\)\s*(?:noexcept\s*)?(?P<end>[{;])"


class Method(NamedTuple):
    """`shape` has a letter for each parameter, as `_letter` gives them. A parameter with no name has ''."""

    name: str
    shape: str
    parameters: list[str]
    # Just past its opening brace, or None if it is only declared.
    body: int | None


def code(text: str) -> str:
    """With spaces in place of comments, strings and the preprocessor's lines."""
    return _NOT_CODE.sub(lambda match: re.sub(r"[^\r\n]", " ", match[0]), text)


def classes(source: str) -> Iterator[tuple[str, int, int]]:
    """The name of each class or struct, and the positions of its two braces."""
    for match in re.finditer(r"\b(?:class|struct)\s+(?:\w+\s+)?(\w+)\s*(?:final\s*)?(?::[^;{]*)?\{", source):
        depth = 0
        for brace in re.compile("[{}]").finditer(source, match.end() - 1):
            depth += 1 if brace[0] == "{" else -1
            if depth == 0:
                yield match[1], match.end() - 1, brace.start()
                break


def members(source: str, start: int, end: int) -> list[Method]:
    """The methods that a class declares or defines between its braces, if they return a number or nothing."""
    heads = re.compile(rf"\b(?:double|void)\s+(?:\w+\s*::\s*)?{_HEAD}").finditer(source, start, end)
    return [_method(head) for head in heads]


def definitions(source: str) -> Iterator[tuple[str, Method]]:
    """Those methods that are defined outside their class, each after its class's name."""
    for head in re.finditer(rf"\b(?:double|void)\s+(?:\w+\s*::\s*)*(?P<owner>\w+)\s*::\s*{_HEAD}", source):
        if head["end"] == "{":
            yield head["owner"], _method(head)


def _method(head: re.Match[str]) -> Method:
    parts = re.findall(r"(?:[^,()]|\([^()]*\))+", head["parameters"])
    parameters = [_parameter(part) for part in parts if part.strip() not in ("", "void")]
    shape, names = "".join(letter for letter, _ in parameters), [name for _, name in parameters]
    return Method(head["name"], shape, names, head.end() if head["end"] == "{" else None)


def _parameter(text: str) -> tuple[str, str]:
    """Its letter and its name."""
    if function := re.search(r"\(\s*\*\s*(\w*)", text):
        return "f", function[1]
    text = re.sub(r"=.*|\b(?:const|struct|class|enum)\b|\w+\s*::", " ", text, flags=re.DOTALL)
    kind, *rest = re.findall(r"\w+", text) or [""]
    return _letter(kind, text.count("*") + text.count("[")), rest[-1] if rest else ""


def _letter(kind: str, pointers: int) -> str:
    """d is a double, i an int and o any other type. A capital points to one, and S to a pointer."""
    letter = {"double": "d", "int": "i"}.get(kind, "o")
    return "S" if pointers > 1 else letter.upper() if pointers else letter
