"""The iterators: records, select and scan."""
import contextlib
import gc
import gzip
import io
import os
import pickle
import socket
import ssl
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import pegvm


class Trickle(io.BytesIO):
    def read(self, size):
        return super().read(1)


class Reading:
    def __init__(self, read):
        self.read = read


@pytest.mark.parametrize("opener",
                         [io.BytesIO, Trickle, lambda data: gzip.open(io.BytesIO(gzip.compress(data)))])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_lines(json_grammar, opener, encoding):
    file = opener('1\r\n\nnull\n{"😀": []}'.encode(encoding))
    assert list(json_grammar.records(file)) == [1, None, {"😀": []}]


def test_each_and_other_options():
    csv = pegvm.load("csv", start="Record", encoding="windows-1252")
    assert list(csv.records(io.BytesIO(b'a,"b\nc"\n\x80,e\n'), split="each")) == [["a", "b\nc"], ["€", "e"]]
    assert list(csv.records(io.BytesIO(b""))) == []
    numbers = pegvm.load("json", start="Number", encoding="bytes")
    assert list(numbers.records(io.BytesIO(b"1\n22"), actions={"Number": list})) == [[49], [50, 50]]
    with pytest.raises(pegvm.LimitError):
        next(csv.records(io.BytesIO(b"a" * 200_000), max_memory=100_000))
    for options in {"split": "words"}, {"split": "each", "recover": True}:
        with pytest.raises(ValueError, match="split"):
            csv.records(io.BytesIO(), **options)


def test_a_bad_record_leaves_the_rest(json_grammar, tmp_path, command):
    path = tmp_path / "lines"
    path.write_bytes(b"1\n[?]\n3\n")
    with open(path, "rb") as file:
        records = json_grammar.records(file)
        assert next(records) == 1
        with pytest.raises(pegvm.ParseError) as caught:
            next(records)
        assert list(records) == [3]
    assert f"{caught.value}\n" == command("run", "json", "--lines", path)[1]
    errors = []
    assert list(json_grammar.records(io.BytesIO(path.read_bytes()), on_error=errors.append)) == [1, 3]
    assert [(error.line, error.offset) for error in errors] == [(2, 3)]


def test_recovered_records():
    records = pegvm.load("calculator").records(io.BytesIO(b"2 * (1 + 2\n6 3\n"), recover=True)
    assert next(records) == 6
    assert next(records)["type"] == "Calculation"


def test_a_record_comes_as_soon_as_it_is_in_the_pipe(json_grammar):
    reading, writing = os.pipe()
    with open(reading, "rb") as file, open(writing, "wb", buffering=0) as pipe:
        records = json_grammar.records(file)
        for number in range(3):
            pipe.write(b"%d\n" % number)
            assert next(records) == number


@contextlib.contextmanager
def pipe_that_does_not_block(buffering):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    with open(reading, "rb", buffering) as file, open(writing, "wb", 0) as pipe:
        yield file, pipe.write, pipe.close


@contextlib.contextmanager
def socket_that_does_not_block(mode, buffering):
    near, far = socket.socketpair()
    near.setblocking(False)
    with near, far, near.makefile(mode, buffering) as file:
        yield file, far.sendall, far.close


@contextlib.contextmanager
def bare_descriptor():
    with pipe_that_does_not_block(0) as (file, write, close):
        yield Reading(lambda size: os.read(file.fileno(), size)), write, close


CHANNELS = {
    "raw pipe": lambda: pipe_that_does_not_block(0),
    "buffered pipe": lambda: pipe_that_does_not_block(-1),
    "raw socket": lambda: socket_that_does_not_block("rb", 0),
    "buffered socket": lambda: socket_that_does_not_block("rb", -1),
    "two-way socket": lambda: socket_that_does_not_block("rwb", -1),
    "descriptor": bare_descriptor,
}


@pytest.mark.parametrize("channel", CHANNELS)
def test_a_file_with_nothing_yet_has_not_ended(json_grammar, channel):
    with CHANNELS[channel]() as (file, write, close):
        records = json_grammar.records(file)
        write(b"1\n23")
        assert next(records) == 1
        for _ in range(2):
            with pytest.raises(BlockingIOError):
                next(records)
        write(b"45\n6\n")
        close()
        assert list(records) == [2345, 6]
        with pytest.raises(TypeError, match="str or a bytes-like object"):
            json_grammar.parse(file)


@pytest.mark.parametrize("channel", CHANNELS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("text, iterate", [
    ('12\n"😀"\n345', lambda grammar, file: grammar.records(file)),
    ('12 "😀" 345', lambda grammar, file: grammar.records(file, split="each")),
    ('[12, "😀", 345]', lambda grammar, file: grammar.select(file, "Items/Value")),
], ids=["lines", "each", "select"])
def test_a_wait_at_any_byte_loses_nothing(json_grammar, channel, encoding, text, iterate):
    values = []
    with CHANNELS[channel]() as (file, write, close):
        iterator = iterate(json_grammar, file)
        for byte in text.encode(encoding):
            with pytest.raises(BlockingIOError):
                values.extend(iterator)
            write(bytes([byte]))
        close()
        assert values + list(iterator) == [12, "😀", 345]


def test_a_wait_of_tls_loses_nothing(json_grammar):
    pieces = [b"", b"2\n", None, b"1"]

    def read(size):
        if (piece := pieces.pop()) is None:
            raise ssl.SSLWantReadError
        return piece
    records = json_grammar.records(Reading(read))
    with pytest.raises(ssl.SSLWantReadError):
        next(records)
    assert list(records) == [12]


@pytest.mark.parametrize("blocks", [True, False])
def test_one_ctrl_d_ends_a_terminal(json_grammar, blocks):
    keyboard, terminal = os.openpty()
    os.set_blocking(terminal, blocks)
    values = []
    with open(terminal, "rb") as file, open(keyboard, "wb", 0) as keys:
        keys.write(b"1\n\x042\n\x04\x04")
        records = json_grammar.records(file)
        while True:
            with contextlib.suppress(BlockingIOError):
                values.extend(records)
                break
    assert values == [1]


@pytest.mark.parametrize("opener", [io.BytesIO, Trickle])
@pytest.mark.parametrize("encoding, data, text", [
    ("shift_jis", b"\x81\x60\x87\x40", "\uff5e①"), ("windows-1252", b"\x81\x80", "\x81€"),
    ("x-mac-cyrillic", b"\x80", "\u0410"), ("iso-2022-jp", b"\x1b$B$\x22\x1b(B", "あ"),
])
def test_a_file_is_decoded_as_a_buffer_is(opener, encoding, data, text):
    grammar, data = pegvm.load("json", encoding=encoding), b'"%s"' % data
    assert grammar.parse(data) == text
    assert list(grammar.records(opener(data))) == list(grammar.select(opener(data), "String")) == [text]


@pytest.mark.parametrize("encoding, data", [("us-ascii", b'"\x81"'), ("shift_jis", b'"a\x81'),
                                            (None, b'\xff\xfe"\0\0\xd8"\0')])
def test_a_bad_sequence_has_the_message_that_it_has_in_a_buffer(encoding, data):
    grammar, errors = pegvm.load("json", encoding=encoding), []
    with pytest.raises(pegvm.ParseError, match="is not valid") as caught:
        grammar.parse(data)
    assert list(grammar.records(io.BytesIO(data), on_error=errors.append)) == []
    assert list(grammar.select(io.BytesIO(data), "String", on_error=errors.append)) == []
    wanted = caught.value.offset, caught.value.message
    assert [(error.offset, error.message) for error in errors] == [wanted, wanted]


def test_files_that_misbehave(json_grammar):
    pieces = [b"", bytearray(b"7\n" * 500_000)]
    assert sum(json_grammar.records(Reading(lambda size: pieces.pop()))) == 3_500_000
    for file, error in [(io.StringIO("1"), TypeError), (Reading(lambda size: 5), TypeError),
                        ("name", TypeError),
                        (Reading(lambda size: None), BlockingIOError),
                        (Reading(lambda size: 1 / 0), ZeroDivisionError),
                        (Reading(lambda size: next(iter(()))), RuntimeError)]:
        with pytest.raises(error):
            next(json_grammar.records(file))


def test_an_iterator_refuses_to_be_used_within_its_own_step(json_grammar):
    def again(argument):
        return next(records)
    for file, actions in (Reading(again), None), (io.BytesIO(b"1\n2\n"), {"Number": again}):
        records = json_grammar.records(file, actions=actions)
        with pytest.raises(RuntimeError, match="own step"):
            next(records)


def test_an_iterator_outlives_the_exception_of_an_action_but_not_that_of_its_file():
    numbers = pegvm.load("json", start="Number")
    for records, rest in [(numbers.records(io.BytesIO(b"1.5\n2\n"), actions={"Number": int}), [2]),
                          (numbers.records(Reading(lambda size: int("?"))), [])]:
        with pytest.raises(ValueError, match="invalid literal"):
            next(records)
        assert list(records) == rest


def test_stop_iteration_from_an_action_is_not_the_end(json_grammar):
    with pytest.raises(RuntimeError, match="StopIteration"):
        list(json_grammar.records(io.BytesIO(b"1\n"), actions={"Number": lambda text: next(iter(()))}))


def test_threads_share_an_iterator(json_grammar):
    records = json_grammar.records(io.BytesIO(b"".join(b"%d\n" % number for number in range(50_000))))
    with ThreadPoolExecutor(4) as pool:
        assert sorted(sum(pool.map(list, [records] * 4), [])) == list(range(50_000))


def test_an_iterator_in_a_cycle_is_collected(json_grammar):
    file = Trickle(b"1\n2\n")
    file.records = json_grammar.records(file, actions=file)
    next(file.records)
    watched = weakref.ref(file)
    del file
    gc.collect()
    assert watched() is None


@pytest.mark.parametrize("opener", [io.BytesIO, Trickle])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_select(json_grammar, opener, encoding):
    data = '[1, {"😀": [2]}, null]'.encode(encoding)
    assert list(json_grammar.select(opener(data), "Items/Value")) == [1, {"😀": [2]}, None]
    assert list(json_grammar.select(opener(data), "Number", actions={"Number": float})) == [1.0, 2.0]


def test_selected_positions_count_from_the_start_of_the_file():
    words = pegvm.compile("S <- (W / ' ')*  W <- [a-zé]+", syntax="peg", keep=["W"])
    data = "é ".encode() * 100_000 + b"end"
    *_, last = words.select(io.BytesIO(data), "W")
    assert last == {"type": "W", "pos": 300_000, "end": 300_003, "raw": "end"}
    assert next(words.select(io.BytesIO(data), "W", positions=False)) == {"type": "W", "raw": "é"}


def test_the_error_of_a_document_follows_its_matches(json_grammar, command):
    data = b"[1,\n2,\n?, 4]"
    items = json_grammar.select(io.BytesIO(data), "Items/Value")
    assert [next(items), next(items)] == [1, 2]
    with pytest.raises(pegvm.ParseError) as caught:
        next(items)
    assert list(items) == []
    caught.value.file = "<stdin>"
    assert f"{caught.value}\n" == command("run", "json", "--select", "Items/Value", data=data)[1]
    errors = []
    assert list(json_grammar.select(io.BytesIO(data), "Items/Value", on_error=errors.append)) == [1, 2]
    assert [(error.line, error.offset) for error in errors] == [(3, 7)]


def test_select_holds_little_of_an_endless_file(json_grammar):
    pieces = [b"["]
    endless = Reading(lambda size: pieces.pop() if pieces else b'"item",' * 1000)
    items = json_grammar.select(endless, "Items/Value", max_memory=500_000)
    assert all(next(items) == "item" for _ in range(200_000))
    with pytest.raises(pegvm.LimitError):
        next(json_grammar.select(io.BytesIO(b'["%s"]' % (b"a" * 900_000)), "Items/Value", max_memory=500_000))


def test_a_selection_is_compiled_once(monkeypatch):
    grammar = pegvm.load("json")
    assert list(grammar.select(io.BytesIO(b"[1]"), "Number")) == [1]
    assert list(pickle.loads(pickle.dumps(grammar)).select(io.BytesIO(b"[2]"), "Number")) == [2]
    monkeypatch.delattr(pegvm._engine, "compile")
    assert list(grammar.select(io.BytesIO(b"[3]"), "Number")) == [3]
    assert grammar.parse("[4]") == [4]


def test_the_selection_of_a_precompiled_grammar(command, root, tmp_path):
    command("compile", root / "grammars/json.json", "--select", "Items/Value", "-o", tmp_path / "items.pegc")
    grammar = pegvm.load(tmp_path / "items.pegc")
    assert list(grammar.select(io.BytesIO(b"[[1], 2]"))) == [[1], 2]
    assert list(grammar.select(io.BytesIO(b"[[1], 2]"), "Number")) == [1, 2]


def test_selections_that_are_refused(json_grammar):
    for rule, error, words in [("Nothing", pegvm.GrammarError, "Nothing"), (None, ValueError, "needs a rule"),
                               ("", ValueError, "A/B"), (["Value"], TypeError, "must be a str")]:
        with pytest.raises(error, match=words):
            json_grammar.select(io.BytesIO(b"1"), rule)


def test_scan():
    data = bytearray(b'sent {"id": 7},\nthen {oops} and {}')
    matches = pegvm.load("json", start="Object").scan(data)
    data.clear()
    assert list(matches) == [pegvm.Match(5, 14, 1, 6, {"id": 7}), pegvm.Match(32, 34, 2, 17, {})]
    matches = pegvm.load("calculator").scan("1 + 1, 1 / 0")
    assert next(matches).value == 2
    with pytest.raises(pegvm.ParseError, match="1:8"):
        next(matches)


@pytest.mark.parametrize("data, words",
                         [(b"1 \xff 2 \xfe", "UTF-8"), ("1 \ud800 2 \udcff", "lone surrogate")])
def test_scan_reports_bad_bytes_and_searches_the_rest(data, words):
    numbers, errors = pegvm.load("json", start="Number"), []
    assert list(numbers.scan(data, on_error=errors.append)) == [(0, 1, 1, 1, 1), (4, 5, 1, 5, 2)]
    assert [(error.offset, error.column, words in error.message) for error in errors] == [
        (2, 3, True), (6, 7, True)]
    matches = numbers.scan(data)
    assert [next(matches).value, next(matches).value] == [1, 2]
    with pytest.raises(pegvm.ParseError, match=f"1:3: .*{words}"):
        next(matches)


def test_a_bad_sequence_costs_only_its_record():
    errors = []
    records = pegvm.load("json", encoding="iso-8859-3").records(io.BytesIO(b'1\n"\xa5"\n"\xe9"\n'),
                                                                on_error=errors.append)
    assert list(records) == [1, "é"]
    assert [(error.line, error.column) for error in errors] == [(2, 2)]


def test_a_flag_is_not_a_word():
    with pytest.raises(TypeError, match="True or False"):
        pegvm.load("json").records(io.BytesIO(b"1"), positions="none")
