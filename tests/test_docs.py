"""Run the manual. Each page starts in an empty folder, and its fenced blocks are taken in order.

A block with a title is written to that file. Python blocks are executed. In a console block, each `$ syncert`
or `$ python minicheck.py` line must exit 0, or N if it ends `# exits N`, and print what stands below it,
where `...` marks a gap.
"""

import ast
import re
import shlex
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from syncert import kinds
from syncert.claims.finding import Status
from syncert.claims.registry import claims_of
from syncert.cli.options import MODEL_FLAGS
from syncert.cli.read_flags import READ_FLAGS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.*?)")?\n(.*?)^```$', re.M | re.S)
COMMAND = re.compile(r"^\$ (syncert|python minicheck\.py) ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)


def missing(shown, printed):
    """The passages that a page shows and the command did not print, whatever their spacing."""
    text = " ".join(printed.split())
    passages = (" ".join(part.split()) for line in shown.splitlines() for part in line.split("..."))
    return [passage for passage in passages if passage not in text]


def second_checker(*arguments):
    """As a referee runs it, with nothing installed."""
    command = [sys.executable, "-I", "-S", "-X", "utf8", ROOT / "syncert" / "minicheck.py", *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    return SimpleNamespace(code=done.returncode, out=done.stdout, err=done.stderr)


@pytest.mark.manual
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_commands_and_code_run(cli, page):
    names = {}
    for language, title, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(body, encoding="utf-8")
        elif language == "python":
            exec(body, names)
        elif language == "console":
            for program, command, shown in COMMAND.findall(body):
                call = cli if program == "syncert" else second_checker
                run = call(*shlex.split(command.replace("\\\n", " "), comments=True))
                assert run.code == int((command.partition("# exits ")[2] or "0")[0]), f"{command}\n{run.err}"
                assert missing(shown, run.err + run.out) == [], f"{command}\n{run.err}{run.out}"


def test_every_link_leads_to_a_file():
    pages = [*PAGES, *ROOT.glob("reports/*.md"), ROOT / "connectomes" / "README.md"]
    links = [
        (page, link)
        for page in pages
        for link in re.findall(r"\]\((?!http|#)([\w./-]+)", page.read_text("utf-8"))
    ]
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_every_claim_and_flag_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = [claim.id for kind in kinds.KINDS for claim in claims_of(kind)]
    assert [
        name for name in names + [flag.name for flag in (*READ_FLAGS, *MODEL_FLAGS)] if name not in manual
    ] == []


def test_every_theorem_and_claim_is_on_the_page_of_proofs():
    page = (ROOT / "docs" / "theorems.md").read_text(encoding="utf-8")
    modules = [
        path.relative_to(ROOT).as_posix()
        for path in (ROOT / "syncert" / "claims").rglob("*.py")
        if re.search(
            r"\b(Theorem( \(|\.)|Proof\.)", ast.get_docstring(ast.parse(path.read_text("utf-8"))) or ""
        )
    ]
    assert "syncert/claims/rate/envelope.py" in modules
    claims = [f"`{claim.id}`" for kind in kinds.KINDS for claim in claims_of(kind)]
    assert [name for name in modules + claims if name not in page] == []


def test_the_glossary_has_every_status_and_each_property_of_a_network():
    page = (ROOT / "docs" / "glossary.md").read_text(encoding="utf-8")
    claims = [claim for kind in ("rate", "hindmarsh-rose") for claim in claims_of(kind)]
    words = {*Status, *(shown for claim in claims for shown in (claim.property, *claim.may_show))}
    assert [word for word in words if f"| `{word}` |" not in page] == []


def test_every_rate_claim_says_which_forms_it_handles():
    table = (ROOT / "docs" / "forms.md").read_text(encoding="utf-8").split("| claims | rate form |")[1]
    listed = re.findall(r"`([\w-]+)`", "".join(re.findall(r"^\|(.*?)\|", table.split("\n\n")[0], re.M)))
    assert sorted(listed) == sorted(claim.id for claim in claims_of("rate"))
