"""Mutation tests of the trusted base: python -m soak.mutants [--jobs N] [--since COMMIT] [FILE ...].

Each mutant flips one condition, or drops one rounding term or one guard, and must fail a test. General tools
mostly mutate messages and constants, and start Python afresh for each mutant. This one collects the tests
once, and notes which lines each runs. A mutant is then a fork of that process with one function replaced. It
runs only the tests that reach the change, nearest and quickest first, and stops at the first failure.
"""

import argparse
import ast
import gc
import multiprocessing
import os
import pickle
import resource
import signal
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import psutil
import pytest
from _pytest.runner import runtestprotocol

from soak.mutations import mutations

ROOT = Path(__file__).parents[1]
PLAN = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_PRELOADED = ("cvxpy", "flint", "scipy.optimize", "scipy.sparse.csgraph")
_ANY_LINE = ("", 0)
_MORE_MEMORY = 4 << 30
"""A mutant may have lost the guard against a size."""


@dataclass(frozen=True)
class Mutant:
    file: str
    index: int
    logic: bool
    ends: bool
    change: str
    lines: range
    tests: tuple[str, ...]
    """The files and folders whose tests may kill it."""

    def install(self) -> None:
        """Give the changed function its new code, wherever it has been imported to."""
        path = ROOT / self.file
        tree = ast.parse(path.read_bytes())
        mutations(tree, logic=self.logic, ends=self.ends)[self.index].apply()
        changed = set(_functions(ast.fix_missing_locations(tree), path))
        changed -= set(_functions(ast.parse(path.read_bytes()), path))
        by_place = {_place(code): code for code in changed}
        for function in _loaded(path):
            function.__code__ = by_place.get(_place(function.__code__), function.__code__)


def _place(code: CodeType) -> tuple[Any, ...]:
    return code.co_qualname, code.co_firstlineno, code.co_freevars


def _functions(tree: ast.Module, path: Path) -> Iterator[CodeType]:
    """The code of the module's named functions. It holds that of the lambdas inside them."""
    pending = [compile(tree, str(path), "exec")]
    while pending:
        code = pending.pop()
        if code.co_name.isidentifier() or code.co_name == "<module>":
            yield code
            pending += [constant for constant in code.co_consts if isinstance(constant, CodeType)]


@cache
def _loaded(path: Path) -> list[FunctionType]:
    return [f for f in gc.get_objects() if type(f) is FunctionType and f.__code__.co_filename == str(path)]


def planned() -> dict[str, dict[str, Any]]:
    """The group of each file: the first that names it."""
    return {
        path.relative_to(ROOT).as_posix(): group
        for group in reversed(PLAN["group"])
        for pattern in group["files"]
        for path in ROOT.glob(pattern)
    }


def mutants_of(file: str, group: dict[str, Any]) -> list[Mutant]:
    logic, ends, tests = group.get("logic", False), group.get("ends", False), tuple(group["tests"])
    found = mutations(ast.parse((ROOT / file).read_bytes()), logic=logic, ends=ends)
    return [Mutant(file, k, logic, ends, m.label, m.lines, tests) for k, m in enumerate(found)]


def in_child(work: Callable[[], Iterator[Any]]) -> list[Any]:
    """All that `work` yields in a fork before it ends or dies, so that it leaves nothing in this process."""
    reading, writing = os.pipe()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        if not (child := os.fork()):
            try:
                os.environ["PYTEST_DEBUG_TEMPROOT"] = folder
                resource.setrlimit(
                    resource.RLIMIT_AS, (psutil.Process().memory_info().vms + _MORE_MEMORY, -1)
                )
                for stream in (1, 2):
                    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
                with os.fdopen(writing, "wb") as pipe:
                    for value in work():
                        pickle.dump(value, pipe)
                        pipe.flush()
            finally:
                os._exit(0)
        os.close(writing)
        values = []
        with os.fdopen(reading, "rb") as pipe:
            while pipe.peek(1):
                values.append(pickle.load(pipe))
        os.waitpid(child, 0)
    return values


class Bench:
    """The collected tests, with the time that each takes and the lines that it runs."""

    def __init__(self, items: list[pytest.Item], files: set[str]) -> None:
        self.items, self.seconds, self.sound = items, {}, set()
        self.reaching: dict[tuple[str, int], set[int]] = {}
        traced = in_child(lambda: self._trace({str(ROOT / file): file for file in files}))
        for k, (passed, self.seconds[k], lines) in enumerate(traced):
            if not passed:
                sys.exit(f"{items[k].nodeid} fails even without a mutation")
            for line in lines:
                self.reaching.setdefault(line, set()).add(k)
        if len(traced) < len(items):
            sys.exit(f"{items[len(traced)].nodeid} crashes even without a mutation")

    def _trace(self, files: dict[str, str]) -> Iterator[tuple[bool, float, set[tuple[str, int]]]]:
        def note(frame: Any, *_: Any) -> Any:
            if file := files.get(frame.f_code.co_filename):
                lines.add((file, frame.f_lineno))
                return note
            return None

        for item, following in zip(self.items, [*self.items[1:], None], strict=True):
            lines, start = set(), time.perf_counter()
            sys.settrace(note)
            passed = _passes(item, following)
            if sys.gettrace() is not note:  # A RecursionError ends the trace, so it may have run anything.
                lines.add(_ANY_LINE)
            sys.settrace(None)
            yield passed, time.perf_counter() - start, lines

    def passed(self, tests: list[int], mutant: Mutant | None) -> int:
        """How many of `tests` pass before one fails, hangs or crashes."""

        def run() -> Iterator[bool]:
            if mutant:
                mutant.install()
            yield True
            for k, following in zip(tests, [*(self.items[k] for k in tests[1:]), None], strict=True):
                signal.alarm(30 + int(10 * self.seconds[k]))
                if not _passes(self.items[k], following):
                    return
                yield True

        if not (steps := len(in_child(run))):
            raise RuntimeError(f"{mutant} could not be installed")
        return steps - 1

    def survives(self, mutant: Mutant) -> bool:
        mirror = Path("tests", *Path(mutant.file).parts[1:]).with_stem(f"test_{Path(mutant.file).stem}")
        lines = [_ANY_LINE, *((mutant.file, line) for line in mutant.lines)]
        reaching = set().union(*(self.reaching.get(line, ()) for line in lines))
        tests = [k for k in reaching if self.items[k].nodeid.startswith(mutant.tests)]
        tests.sort(key=lambda k: (not self.items[k].nodeid.startswith(mirror.as_posix()), self.seconds[k]))
        if not tests or (count := self.passed(tests, mutant)) == len(tests):
            return True
        # A test that needs another to run before it would kill every mutant.
        if (killer := tests[count]) not in self.sound and not self.passed([killer], None):
            raise RuntimeError(f"{self.items[killer].nodeid} fails by itself, without a mutation")
        self.sound.add(killer)
        return False


def _passes(item: pytest.Item, following: pytest.Item | None) -> bool:
    return not any(report.failed for report in runtestprotocol(item, log=False, nextitem=following))


def _survives(mutant: Mutant) -> bool:
    return Campaign.bench.survives(mutant)


@dataclass
class Campaign:
    """A pytest plugin that takes over once the tests are collected."""

    mutants: list[Mutant]
    jobs: int

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            return True
        files, counts = {mutant.file for mutant in self.mutants}, Counter[str]()
        for file in files:
            import_module(file.removesuffix(".py").removesuffix("/__init__").replace("/", "."))
            _loaded(ROOT / file)
        gc.freeze()  # or each fork's collector would copy every page
        Campaign.bench = Bench(session.items, files)
        with multiprocessing.get_context("fork").Pool(self.jobs) as pool:
            for mutant, alive in zip(self.mutants, pool.imap(_survives, self.mutants), strict=True):
                excused = mutant.change in PLAN["harmless"].get(mutant.file, {})
                counts["killed" if not alive else "harmless" if excused else "survived"] += 1
                if alive and not excused:
                    print(f"{mutant.file}:{mutant.lines[0]}: {mutant.change}", flush=True)
        print(
            f"{len(self.mutants)} mutants: {counts['killed']} killed, "
            f"{counts['harmless']} known to be harmless, {counts['survived']} survived"
        )
        session.testsfailed = counts["survived"]
        return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", metavar="FILE", help="only files whose path holds this text")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--since", metavar="COMMIT", help="only files that differ from this commit")
    arguments = parser.parse_args()
    os.chdir(ROOT)
    files = planned()
    if arguments.since:
        command = ["git", "diff", "--name-only", arguments.since, "--"]
        changed = subprocess.check_output(command, text=True).splitlines()
        files = {file: files[file] for file in changed if file in files}
    os.environ.update(OPENBLAS_NUM_THREADS="1", PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
    for name in _PRELOADED:
        import_module(name)
    mutants = [
        mutant
        for file, group in sorted(files.items())
        if any(text in file for text in arguments.files or [""])
        for mutant in mutants_of(file, group)
    ]
    if not mutants:
        parser.error("no file of the trusted base with such a path has a mutant")
    tests = sorted({test for mutant in mutants for test in mutant.tests})
    options = ["-qq", "--tb=no", "--capture=sys", "-p", "no:cacheprovider", "-p", "no:faulthandler"]
    return pytest.main([*options, *tests], [Campaign(mutants, arguments.jobs)])


if __name__ == "__main__":
    sys.exit(main())
