"""The manual, and the files that other services read."""

import os
import re
import subprocess
import sys

import multipoles
from common import ROOT, TARGET, run

WORKFLOW = ".github/workflows/test.yml"


def check_schema(schema, path):
    assert "ok" in run(
        f"'{sys.executable}' -m check_jsonschema --builtin-schema vendor.{schema} {path}", ROOT
    )


def test_the_workflow_fits_its_schema_and_the_makefile():
    check_schema("github-workflows", WORKFLOW)
    called = " ".join(re.findall(r"run: make (.*)", (ROOT / WORKFLOW).read_text())).split()
    assert "test" in called and set(called) <= set(
        re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), re.M)
    )


def test_the_citation_fits_its_schema():
    check_schema("citation-file-format", "CITATION.cff")
    assert f"\nversion: {multipoles.version()}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_readme_can_be_pasted(tmp_path):
    blocks = dict(
        re.findall(r"```(c|python)\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.S)
    )
    (tmp_path / "curve.c").write_text(blocks["c"])
    built = TARGET / "release"
    link = f"-L'{built}' -Wl,-rpath,'{built}' -lmultipoles"
    command = f"cc -Wall -Wextra -Werror -I'{ROOT}/include' curve.c {link} -o curve && ./curve"
    assert "6.182" in run(command, tmp_path, PATH=f"{built}{os.pathsep}{os.environ['PATH']}")
    assert "6.182" in subprocess.check_output([sys.executable, "-c", blocks["python"]], text=True)


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
        for path, anchor in links:
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page.name, path, anchor)
