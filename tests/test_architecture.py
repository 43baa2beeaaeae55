"""The rules of the layout that the import linter cannot state."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

import syncert

SOURCE = Path(syncert.__file__).parent


def lines_of_code(path):
    """Docstrings, comments and blank lines aside."""
    text = path.read_text(encoding="utf-8")
    texts = [
        n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Expr) and isinstance(n.value, ast.Constant)
    ]
    prose = {line for node in texts for line in range(node.lineno, node.end_lineno + 1)}
    lines = enumerate(map(str.strip, text.splitlines()), 1)
    return sum(1 for number, line in lines if line and not line.startswith("#") and number not in prose)


def test_no_files_import_each_other_in_a_circle():
    graph = grimp.build_graph("syncert", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    imports["syncert.lazy"] = set()  # the one way back up
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)


def test_checking_a_certificate_loads_no_reader_no_search_and_few_lines(tmp_path):
    syncert.verify("example:celegans", "haddad-3").certificate.save(tmp_path / "worm.json")
    script = (
        "import sys, syncert; assert syncert.check(sys.argv[1]).verdict == 'certified'\n"
        "print(*(m.__file__ for name, m in sys.modules.items() if name.startswith('syncert')), sep='\\n')"
    )
    command = [sys.executable, "-c", script, tmp_path / "worm.json"]
    output = subprocess.run(command, cwd=SOURCE.parent, capture_output=True, text=True, check=True).stdout
    loaded = [Path(line) for line in output.splitlines()]
    packages = {path.relative_to(SOURCE).parts[0] for path in loaded if path.parent != SOURCE}
    assert packages == {"network", "models", "proofs", "claims", "workflows"}
    assert sum(map(lines_of_code, loaded)) <= 3500


def test_only_the_claims_package_makes_a_finding():
    makers = {
        path.relative_to(SOURCE).parts[0]
        for path in SOURCE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == "Finding"
    }
    assert makers == {"claims"}
