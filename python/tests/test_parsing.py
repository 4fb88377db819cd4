"""Values, trees, offsets and errors."""
import array
import gc
import json
import mmap
import pickle
import random
import weakref

import pytest

import pegvm

WORDS = pegvm.compile(r'''{"start": "Words", "trivia": {"leading": "/ +/"},
                           "cst": {"Words": {"l": {"r": "Word"}}, "Word": "/[^ !]+/u"}}''')


@pytest.mark.parametrize("text", [
    "null", '[true, false, {}, [], ""]', "[0, -1, 1.0, 1e2, -0.0, 2.5e-300]",
    "[9223372036854775807, -9223372036854775808, 18446744073709551615]",
    '{"b": 1, "a": {"é": [2]}, "b": 3, "": 4}',
    r'["\u0000", "\ud83d\ude00", "ÿ", "Ā"]',
])
def test_values_are_those_of_json_loads(json_grammar, text):
    assert repr(json_grammar.parse(text)) == repr(json.loads(text))


def test_a_larger_integer_is_a_float_unless_an_action_reads_it(json_grammar):
    assert repr(json_grammar.parse(str(10 ** 30))) == "1e+30"
    assert pegvm.load("json", start="Number").parse(str(10 ** 30), actions={"Number": int}) == 10 ** 30


def test_strings_and_keys_of_every_length_and_width(json_grammar):
    draw = random.Random(1)
    for rare in "b\x7f", "\x80ÿ", "éĀ߿", "ࠀ\uffff", "é€\U00010000\U0010ffff":
        for odds in 1, 20:
            texts = ["".join(draw.choices("a" * odds + rare, k=draw.randrange(70))) for _ in range(1500)]
            value = {text: [text, index] for index, text in enumerate(texts)}
            parsed = json_grammar.parse(json.dumps(value, ensure_ascii=False))
            assert parsed == value
            assert [key.isascii() for key in parsed] == [key.isascii() for key in value]


def test_any_buffer(json_grammar):
    class Text(str):
        pass
    mapped = mmap.mmap(-1, 3)
    mapped.write(b"[1]")
    for data in (Text("[1]"), bytearray(b"[1]"), memoryview(b"[-1-]")[::2], memoryview(b"]1[")[::-1], mapped,
                 array.array("H", b"[1] "), "[1]".encode("utf-16"), "[1]".encode("utf-32"),
                 b"\xef\xbb\xbf[1]"):
        assert json_grammar.parse(data) == [1]
        assert json_grammar.tree(data).children[1].raw[:3] in ("[1]", b"[1]")
    assert pegvm.load("json", encoding="windows-1252").parse(b'"\x80"') == "€"
    for data in None, 3, [91, 93]:
        with pytest.raises(TypeError, match="data must be"):
            json_grammar.parse(data)


@pytest.mark.parametrize("text", ["ab c", "é ÿÿ c", "€ 😀😀 c " * 40 + "d", "\ufeffa 😀 c", "\ufeff\ufeff b"])
def test_offsets_into_a_str_count_code_points(text):
    nodes = WORDS.tree(text).children
    assert [node.raw for node in nodes] == text.removeprefix("\ufeff").split()
    assert all(text[node.pos:node.end] == node.raw for node in nodes)
    spans = [(node.pos, node.end) for node in nodes]
    assert [(node["pos"], node["end"]) for node in WORDS.parse(text)["children"]] == spans
    found = list(WORDS.scan(text.replace(" ", "!")))
    assert [(match.pos, match.end) for match in found] == spans
    assert [(match.value["pos"], match.value["end"]) for match in found] == spans
    with pytest.raises(pegvm.ParseError) as caught:
        WORDS.parse(text + "!")
    assert caught.value.offset == len(text)


def test_offsets_into_a_buffer_count_bytes():
    assert [(node.pos, node.raw) for node in WORDS.tree("é b".encode()).children] == [(0, b"\xc3\xa9"),
                                                                                      (3, b"b")]
    assert WORDS.parse("é b".encode())["end"] == 4


def test_a_grammar_over_bytes():
    grammar = pegvm.load("json", encoding="bytes", start="String")
    for data in b'"\xff\xa9"', '"ÿ©"':
        assert grammar.parse(data) == "ÿ©"
        assert (grammar.tree(data).raw, grammar.tree(data).end) == (data, 4)
        assert grammar.tree(data).pretty() == 'String 0..4 "\\"ÿ©\\""'
        assert grammar.parse(data, actions={}) == b'"\xff\xa9"'
    with pytest.raises(UnicodeEncodeError, match="position 1"):
        grammar.parse('"€"')
    with pytest.raises(ValueError, match="reads bytes"):
        pegvm.load("http", encoding="utf-16")


def test_nodes(json_grammar):
    root = json_grammar.tree('{"a": [1, []]}')
    nodes = list(root.walk())
    assert nodes[0] == root and root.parent is None and len(set(nodes)) == len(nodes)
    for node in nodes:
        assert list(node.walk()) == [node, *(each for child in node.children for each in child.walk())]
        assert all(child.parent == node for child in node.children)
    assert [repr(node) for node in nodes if node.type == "Number"] == ["<Node Number 7..8>"]
    assert [node.is_terminal for node in nodes if not node.raw and node.type == "Items"] == [False]
    assert root != json_grammar.tree(root.raw)


@pytest.mark.parametrize("name, data, flags", [
    ("json", b'["\\"\x7f\xe2\x80\x8b",\t' + b"[" * 30 + b"]" * 31, []),
    ("lua", b"x = 1 -- one\n", ["--trivia"])])
def test_pretty_is_the_outline_of_the_command(command, name, data, flags):
    outline = pegvm.load(name).tree(data, trivia=bool(flags)).pretty()
    assert outline + "\n" == command("run", name, "--output", "tree", *flags, data=data)[0]


@pytest.mark.parametrize("name, data", [
    ("json", '{"構文\u0301":\t[1, "b\\q"]}'.encode()), ("lua", b"\n" * 9 + b"if x then\n  y = 1"),
    ("json", b'"\xff"'),
    ("calculator", b"1 / 0"), ("json", b"\xff\xfe[\x00\x00\xd8]\x00"), ("json", b""), ("json", b"[\x1b]"),
])
def test_an_error_is_that_of_the_command(command, name, data):
    with pytest.raises(ValueError) as caught:
        pegvm.load(name).parse(data)
    wanted = json.loads(command("run", name, "--errors", "json", data=data)[1])
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert type(error) is pegvm.ParseError
        error.file = "<stdin>"
        assert f"{error}\n" == command("run", name, data=data)[1]
        assert wanted == wanted | {key: getattr(error, key)
                                   for key in ("offset", "line", "column", "expected")}
        assert [note[:4] for note in error.notes] == [tuple(note.values())
                                                      for note in wanted.get("notes", [])]


def test_a_lone_surrogate_is_refused_at_its_place(json_grammar):
    assert not json_grammar.matches('"\ud83d\ude00"')
    with pytest.raises(pegvm.ParseError, match=r"1:3: error: U\+DC80 is a lone surrogate") as caught:
        json_grammar.tree('"é\udc80"')
    assert caught.value.offset == 2


def test_matches_and_prefix(json_grammar):
    assert [json_grammar.matches(data) for data in ("[]", "[", b"\xff", b"\xff\xfe[")] == [True, False, False,
                                                                                           False]
    assert json_grammar.matches("[] ?", prefix=True)
    assert json_grammar.parse("[] ?", prefix=True) == []
    assert json_grammar.tree("[] ?", prefix=True).end == 3


def test_recovery(json_grammar, command):
    errors = []
    value = json_grammar.parse('{"é": [1, ?], "b" 2}', recover=True, on_error=errors.append)
    assert value == {"é": [1, {"type": "Error", "pos": 10, "end": 11, "raw": "?"}], "b": 2}
    assert [error.offset for error in errors] == [10, 18]
    assert [node.raw
            for node in json_grammar.tree("[?]", recover=True).walk() if node.type == "Error"] == ["?"]
    # The tree stands in where the expressions can make nothing of it.
    for positions in "bytes", "none":
        tree = json.loads(command("run", "calculator", "--recover", "--positions", positions, data=b"6 3")[0])
        assert pegvm.load("calculator").parse("6 3", recover=True, positions=positions == "bytes") == tree
    with pytest.raises(pegvm.ParseError):
        json_grammar.parse(b"\xff", recover=True)
    with pytest.raises(ValueError, match="needs recover"):
        json_grammar.parse("1", on_error=print)


@pytest.mark.parametrize("method", ["parse", "tree", "matches"])
@pytest.mark.parametrize("limit", ["max_depth", "max_steps", "max_memory"])
def test_limits(json_grammar, method, limit):
    def run(amount):
        return getattr(json_grammar, method)("[" * 1000 + "]" * 1000, **{limit: amount})
    with pytest.raises(pegvm.LimitError, match=f"the limit is set with {limit}") as caught:
        run(100)
    assert not isinstance(caught.value, ValueError)
    assert run(10 ** 30)
    for amount, error in (0, ValueError), (-10 ** 30, ValueError), (1.5, TypeError):
        with pytest.raises(error, match=limit):
            run(amount)


def test_children_are_found_by_label_and_by_type():
    root = pegvm.compile('s = { n ~ #last = n } n = { ASCII_DIGIT }', syntax="pest").tree("12")
    assert [child.label for child in root.children] == [None, "last"]
    assert (root.child("last").raw, root.child("n").raw) == ("2", "1")
    assert root.child("") is None and root.child("other") is None
    assert root.child(pegvm.name_id("last")).label_id == pegvm.name_id("last")
    assert root.type_id == pegvm.name_id("s")
    with pytest.raises(TypeError, match="a str or an id"):
        root.child(None)


def test_a_float_stays_one_and_arithmetic_gives_integers(json_grammar):
    text = "[3.0, 0.0, -0.0, 1e2, 3, -0, 18446744073709551615, 18446744073709551616, -9223372036854775809]"
    assert repr(json_grammar.parse(text)) == (
        "[3.0, 0.0, -0.0, 100.0, 3, 0, 18446744073709551615, 1.8446744073709552e+19, -9.223372036854776e+18]")
    assert repr(pegvm.load("toml").parse("a = 3.0\nb = 3")) == "{'a': 3.0, 'b': 3}"
    assert repr(pegvm.load("calculator").parse("1.5 * 2")) == "3"


def test_an_error_over_bytes_shows_its_offset_and_hex(command):
    data = b"[1,\n\xff]"
    with pytest.raises(pegvm.ParseError, match=r"\(offset 4\)\n.*5b 31 2c 0a ff") as caught:
        pegvm.load("json", encoding="bytes").parse(data)
    caught.value.file = "<stdin>"
    assert f"{caught.value}\n" == command("run", "json", "--encoding", "bytes", data=data)[1]


def test_objects_and_texts_that_nearly_repeat_stay_apart(json_grammar):
    chance = random.Random(1)
    texts = [f"{'x' * before}{letter}{'x' * after}" for before in (0, 3, 8, 40) for after in (0, 8, 40)
             for letter in ("", "a", "b", "\0", "é", "語")]
    plain = [text for text in texts if text.isascii() and len(text) < 60]
    shapes = [[*chance.sample(pool, size), "last"] for pool in (texts, plain) for size in (0, 4, 5, 6, 30)
              for _ in range(3)] + [[str(number) for number in range(size)] for size in (64, 65)]

    def make(depth):
        if depth == 0 or chance.random() < 0.8:
            return chance.choice([None, [], {}, 0, chance.randrange(-3000, 3000), *chance.sample(texts, 3)])
        return [{key: make(depth - 1) for key in keys} for keys in [chance.choice(shapes)] * 3]
    text = json.dumps([make(2) for _ in range(300)])
    for _ in range(2):
        value = json_grammar.parse(text)
        assert json.dumps(value) == text
        for item in filter(lambda item: isinstance(item, list), value):
            for each in item:
                each.clear()


def test_a_cycle_through_a_parsed_dict_is_collected(json_grammar):
    class Watched:
        pass
    *_, last = json_grammar.parse(json.dumps([dict.fromkeys("abcdefgh", [])] * 5))
    last["a"] += [last, Watched()]
    watched = weakref.ref(last["a"][1])
    del last
    gc.collect()
    assert watched() is None
