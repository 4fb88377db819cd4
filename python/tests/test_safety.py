"""Lifetimes, depth, threads, signals, forks and misuse."""
import gc
import mmap
import pickle
import subprocess
import sys
import textwrap
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import pegvm

# A search for a match that would take years, in any few bytes.
ENDLESS = r'''
import io, os, signal, threading, time
grammar = pegvm.compile(r'{"start": "S", "cst": {"S": "/(a*)*\\1b/"}}')
text, limits = "a" * 200, {"max_steps": 2 ** 63, "max_memory": 2 ** 63}
'''


def test_a_node_outlives_all_else():
    grammar, resized, mapped = pegvm.load("json"), bytearray(b"[12]"), mmap.mmap(-1, 4)
    mapped.write(b"[12]")
    walks = [grammar.tree(data).walk()
             for data in (resized, memoryview(resized).toreadonly(), mapped, b"[%d]" % 12)]
    resized[:] = b"?" * 100_000
    mapped.close()
    grammar.tree("[" + "3," * 10_000 + "4]")
    del grammar, resized, mapped
    gc.collect()
    for walk in walks:
        number, = (node for node in walk if node.type == "Number")
        assert (number.raw, number.parent.parent.parent.parent.raw) == (b"12", b"[12]")


def test_deep_nesting(json_grammar):
    depth = 100_000
    text = '[{"a":' * depth + "0" + "}]" * depth
    value = json_grammar.parse(text)
    for _ in range(depth):
        value = value[0]["a"]
    assert value == 0
    root = pegvm.load("json", keep=["Array", "Number"]).tree(text)
    *_, node = root.walk()
    assert root.pretty().endswith(f' [{depth + 1}] Number {node.pos}..{node.end} "0"')
    for _ in range(depth + 1):
        node = node.parent
    assert node == root
    with pytest.raises(TypeError, match="pickle"):
        pickle.dumps(root)
    with pytest.raises(pegvm.ParseError):
        json_grammar.parse(text[:-1])


def test_objects_cannot_be_forged(json_grammar):
    node = json_grammar.tree("1")
    for kind in type(node), type(node.walk()):
        for forge in (kind, lambda: kind.__new__(kind), lambda: object.__new__(kind),
                      lambda: type("Sub", (kind,), {}),
                      lambda: setattr(node, "__class__", kind), lambda: pegvm.Node.walk(node.walk())):
            with pytest.raises(TypeError):
                forge()
    hollow = pegvm.Grammar.__new__(pegvm.Grammar)
    with pytest.raises(AttributeError):
        hollow.parse("1")
    hollow._compiled = node
    with pytest.raises(ValueError):
        hollow.parse("1")
    assert str(pegvm.ParseError("mine")) == "mine"
    assert str(pegvm.GrammarError.__new__(pegvm.GrammarError)) == ""


def test_nothing_leaks(json_grammar):
    def work():
        for data in '[{"key": "é", "other": [1.5, 1000]}]', "[1, ?]":
            for run in json_grammar.parse, lambda data: json_grammar.parse(data, actions={"Number": float}):
                try:
                    run(data)
                except pegvm.ParseError:
                    pass
            json_grammar.tree(data, recover=True, on_error=str).pretty()
            list(json_grammar.scan(data))

    def blocks_after(rounds):
        for _ in range(rounds):
            work()
        gc.collect()
        return sys.getallocatedblocks()
    before = blocks_after(1000)
    assert blocks_after(1000) - before < 500 and gc.isenabled()


def test_threads_share_a_grammar_and_a_buffer_that_changes():
    grammar, shared = pegvm.load("json"), bytearray(b'"' + "é".encode() * 5000 + b'"')

    def work(number):
        shared[1:-1] = "é😀"[number % 2].encode() * 5000
        assert grammar.parse(shared) in ("é" * 5000, "😀" * 5000)
        return grammar.parse(str([number] * 2000))
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(300))) == [[number] * 2000 for number in range(300)]


@pytest.mark.parametrize("size", [200, 5000])
def test_other_threads_run_during_a_match(size):
    grammar = pegvm.compile(r'{"start": "S", "cst": {"S": "/(a*)*\\1b/"}}')
    ticks, stop = [], threading.Event()

    def tick():
        while not stop.wait(0.001):
            ticks.append(time.monotonic())
    interval = sys.getswitchinterval()
    # Python itself then gives the other thread no turn.
    sys.setswitchinterval(1000)
    thread = threading.Thread(target=tick)
    thread.start()
    try:
        with pytest.raises(pegvm.LimitError):
            grammar.matches("a" * size, max_steps=50_000_000)
        assert ticks
    finally:
        sys.setswitchinterval(interval)
        stop.set()
        thread.join()


@pytest.mark.parametrize("work", [
    "grammar.parse(text, **limits)", "grammar.tree(text * 100, **limits)", "grammar.matches(text, **limits)",
    "grammar.scan(text, **limits)", "next(grammar.records(io.BytesIO(text.encode()), **limits))",
])
def test_ctrl_c_stops_a_parse(program, work):
    assert program(ENDLESS + f"""
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {work}
except KeyboardInterrupt:
    print(grammar.matches("b"))
""") == "True"


def test_a_handler_may_parse_and_let_the_parse_go_on(program):
    assert program(ENDLESS + """
seen = []
def handler(*unused):
    seen.append(grammar.matches("b", **limits))
    if len(seen) == 3:
        raise TimeoutError
    signal.setitimer(signal.ITIMER_REAL, 0.02)
signal.signal(signal.SIGALRM, handler)
signal.setitimer(signal.ITIMER_REAL, 0.05)
try:
    grammar.matches(text, **limits)
except TimeoutError:
    print(seen)
""") == "[True, True, True]"


def test_a_handler_finds_no_half_made_list(program):
    assert program("""
        import gc, json, signal
        grammar, row = pegvm.load("json"), dict.fromkeys("abcdefg", [1000, "text"])
        text = json.dumps([[row] * 200] * 200)
        def handler(*unused):
            [list(each) for each in gc.get_objects(0)[:1000] if type(each) is list]
            grammar.parse(json.dumps([dict.fromkeys("uvwxyzg")] * 3))
            signal.setitimer(signal.ITIMER_REAL, 0.001)
        signal.signal(signal.SIGALRM, handler)
        handler()
        value = grammar.parse(text)
        signal.signal(signal.SIGALRM, signal.SIG_IGN)
        print(value == [[row] * 200] * 200)
    """) == "True"


def test_exit_while_daemon_threads_parse(program):
    assert program(ENDLESS + """
json = pegvm.load("json")
def forever(work):
    while True:
        work()
for work in (lambda: grammar.matches(text, **limits), lambda: json.parse(str([1] * 5000)),
             lambda: json.parse("[1]", actions={"Number": lambda text: time.sleep(0.001)}),
             lambda: list(json.records(io.BytesIO(b"1\\n" * 1000)))):
    threading.Thread(target=forever, args=[work], daemon=True).start()
time.sleep(0.1)
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)
pegvm.slow = Slow()
print("done")
""") == "done"


@pytest.mark.parametrize("work", [
    "json.parse('[[1]]', actions={})", "json.tree('[1]').children", "list(json.scan('[1] [2]'))",
    "json.parse('[?]', recover=True, on_error=id)", "json.parse('1', max_depth=Waiting())",
])
def test_exit_while_a_daemon_thread_waits_in_code_that_the_engine_set_off(program, work):
    assert program(f"""
import gc, threading, time
json = pegvm.load("json")
class Waiting:
    def __index__(self, sleep=time.sleep):
        sleep(0.02)
        return 100
    __del__ = __index__
def forever():
    gc.set_threshold(5)
    while True:
        garbage = Waiting()
        garbage.cycle = garbage
        del garbage
        {work}
threading.Thread(target=forever, daemon=True).start()
time.sleep(0.1)
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)
pegvm.slow = Slow()
print("done")
""") == "done"


def test_a_fork_while_other_threads_match_and_make_code(program):
    assert program(textwrap.indent(ENDLESS, 8 * " ") + """
        import warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        threading.Thread(target=grammar.matches, args=[text], kwargs=limits, daemon=True).start()
        for delay in 0, 0.001, 0.003:
            grammar = pegvm.load("python")
            thread = threading.Thread(target=grammar.parse, args=["x = 1\\n" * 1000])
            thread.start()
            time.sleep(delay)
            if os.fork() == 0:
                signal.alarm(30)
                os._exit(0 if grammar.matches("y = 2\\n") else 1)
            print(os.wait()[1], end="")
            thread.join()
    """) == "000"


@pytest.mark.parametrize("before", ["", "import pegvm"])
def test_a_sub_interpreter_is_refused(before):
    pytest.importorskip("_testcapi")
    inner = "try:\n import pegvm\nexcept ImportError as error:\n print(error, flush=True)"
    code = f"""{before}
import _testcapi
_testcapi.run_in_subinterp({inner!r})
import pegvm
print(pegvm.load("json").parse("[1]"))"""
    done = subprocess.run([sys.executable, "-c", code], text=True, capture_output=True, timeout=60)
    assert (done.stdout, done.stderr) == ("pegvm can be imported only in the main interpreter\n[1]\n", "")


def test_a_second_import_knows_the_nodes_of_the_first(program):
    assert program("""
        import sys
        node = pegvm.load("json").tree("1")
        for name in [name for name in sys.modules if name.startswith("pegvm")]:
            del sys.modules[name]
        import pegvm
        print(isinstance(node, pegvm.Node), node.children[0].parent == node)
    """) == "True True"
