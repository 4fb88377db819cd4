"""The manual's examples, the stubs and the wheel."""
import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
import typing
from collections.abc import Sequence
from pathlib import Path

import pytest

import pegvm

TYPED_USE = """
import io, mmap, pegvm
grammar: pegvm.Grammar = pegvm.load("json", keep=["Number"])
node: pegvm.Node = grammar.tree(mmap.mmap(-1, 1))
ends: list[int] = [each.end for each in node.walk()] + [match.end for match in grammar.scan("")]
grammar.records(io.BytesIO(), on_error=lambda error: print(error.notes[0].line))
grammar.parse(3)  # type: ignore[arg-type]
pegvm.compile({"start": "S", "cst": {"S": "a"}})
pegvm.compile("", syntax="ebnf")  # type: ignore[arg-type]
"""


def run(*command, **options):
    done = subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


@pytest.mark.parametrize("page", ["README.md", "docs/embedding/python.md", "python/pegvm/__init__.py"])
def test_the_examples_print_what_is_shown(root, page):
    text = re.sub('^(```|""").*', "", (root / page).read_text("utf-8"), flags=re.MULTILINE)
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert failed == 0 < attempted


def test_all_that_is_public_has_a_docstring():
    things = [getattr(pegvm, name) for name in pegvm.__all__]
    things += [getattr(kind, name) for kind in (pegvm.Grammar, pegvm.Node)
               for name in vars(kind) if name[0] != "_"]
    assert [thing for thing in things if not thing.__doc__] == []


@pytest.mark.parametrize("name", pegvm.__all__)
def test_the_annotations_can_be_evaluated(name):
    thing = getattr(pegvm, name)
    for each in thing, *(member for _, member in inspect.getmembers(thing, inspect.isroutine)):
        if each is thing or hasattr(each, "__annotations__"):
            typing.get_type_hints(each)


def test_the_annotations_are_the_types():
    assert typing.get_type_hints(pegvm.Match)["value"] is typing.Any
    assert typing.get_type_hints(pegvm.GrammarError)["errors"] == Sequence[pegvm.GrammarError]
    assert typing.get_type_hints(pegvm.ParseError)["notes"] == Sequence[pegvm.Note]
    assert typing.get_type_hints(pegvm.Grammar.tree)["return"] is pegvm.Node
    assert typing.get_type_hints(pegvm.load)["return"] is pegvm.Grammar


@pytest.fixture
def alone(root, tmp_path):
    """Copies the sources, beside which setuptools writes, and gives the options to run a program there."""
    for name in "CMakeLists.txt", "pyproject.toml", "setup.py":
        shutil.copy(root / name, tmp_path)
    for name in "python/pegvm", "docs/embedding":
        shutil.copytree(root / name, tmp_path / name, ignore=shutil.ignore_patterns("*.so"))
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", tmp_path / "venv")
    return {"cwd": tmp_path, "env": {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}}


@pytest.mark.parametrize("mode", ["lenient", "strict"])
def test_an_editable_installation_has_the_grammars(root, tmp_path, alone, mode):
    shutil.copytree(root / "grammars", tmp_path / "grammars")
    python = tmp_path / "venv/bin/python"
    run(python, "-m", "pip", "install", "--no-build-isolation", "--no-index", "--config-settings",
        f"editable_mode={mode}", "-e", ".", **alone)
    assert run(python, "-c", "import pegvm; print(pegvm.load('toml').parse('a=1'))",
               **{**alone, "cwd": tmp_path / "venv"}) == "{'a': 1}\n"


def test_the_wheel_works_away_from_the_checkout(tmp_path, alone):
    run(sys.executable, "-m", "pip", "wheel", "--no-build-isolation", "--no-index", "--no-cache-dir", ".",
        **alone)
    shutil.rmtree(tmp_path / "python")
    python = tmp_path / "venv/bin/python"
    wheel, = tmp_path.glob(f"pegvm-{pegvm.__version__}-*.whl")
    run(python, "-m", "pip", "install", "--no-index", "--ignore-installed", wheel, **alone)
    value, path = run(python, "-c",
                      "import pegvm; print(pegvm.load('toml').parse('a=1'), pegvm.__file__, sep='\\n')",
                      **alone).splitlines()
    assert value == "{'a': 1}" and path.startswith(str(tmp_path))
    notices = Path(path).with_name("copyright").read_text("utf-8")
    assert "== ICU ==" in notices and "Wenzel Jakob" in notices.partition("== pybind11 ==")[2]

    (tmp_path / "pyproject.toml").unlink()
    run(python, "-m", "mypy", "--strict", "-c", TYPED_USE, **alone)
    run(python, "-m", "mypy.stubtest", "pegvm._engine", **alone)


def test_the_version_is_that_of_the_command(command):
    assert command("--version")[0] == f"pegvm {pegvm.__version__}\n"
