import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import pegvm


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def json_grammar():
    return pegvm.load("json")


@pytest.fixture
def command():
    """Runs the pegvm command, and gives its output and its messages."""
    def run(*arguments, data=b""):
        done = subprocess.run([Path(os.environ["PEGVM_BUILD_DIR"], "pegvm"), *arguments], input=data,
                              capture_output=True)
        return done.stdout.decode(), done.stderr.decode()
    return run


@pytest.fixture
def program():
    """Runs Python code in a process of its own, which must end well, and gives its output."""
    def run(code):
        done = subprocess.run([sys.executable, "-c", "import pegvm\n" + textwrap.dedent(code)], text=True,
                              capture_output=True, timeout=120)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.strip()
    return run
