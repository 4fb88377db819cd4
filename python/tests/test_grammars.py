"""Loading, compiling and pickling, in each notation."""
import copy
import io
import json
import pickle
import re
from types import MappingProxyType

import pytest

import pegvm

PAIRS = {
    "json": '{"start": "pair", "cst": {"pair": [{"r": "word"}, "=", {"r": "word"}], "word": "/[a-zé]+/"}}',
    "ohm": 'G { pair = word "=" word\n word = lower+ }',
    "parsuna": "WORD = ('a'..'z' | 'é')+; EQUALS = \"=\"; pair = word EQUALS word; word = WORD;",
    "pest": "pair = { word ~ \"=\" ~ word }\nword = { ('a'..'z' | \"é\")+ }",
    "peg": "pair <- word '=' word\nword <- [a-zé]+",
}


@pytest.mark.parametrize("syntax", PAIRS)
def test_each_notation_as_text_as_a_file_and_precompiled(syntax, tmp_path, command):
    path = tmp_path / f"pairs.{syntax}"
    path.write_text(PAIRS[syntax], encoding="utf-8")
    command("compile", path, "-o", path.with_suffix(".pegc"))
    options = {"start": "pair", "keep": ["word"]}
    grammars = [pegvm.compile(PAIRS[syntax], syntax=syntax, **options), pegvm.load(path, **options),
                pegvm.load(path.with_suffix(".pegc"), **options),
                pegvm.compile(path.with_suffix(".pegc").read_bytes(), **options)]
    for file in tmp_path.iterdir():
        file.unlink()
    for grammar in grammars + [pickle.loads(pickle.dumps(each)) for each in grammars]:
        assert grammar.parse("é=ab") == {"type": "pair", "pos": 0, "end": 4, "children": [
            {"type": "word", "pos": 0, "end": 1, "raw": "é"},
            {"type": "word", "pos": 2, "end": 4, "raw": "ab"}]}
        assert grammar.parse("é=ab", actions={"word": str.upper, "pair": tuple}) == ("É", "AB")
        assert [match.pos for match in grammar.scan("? é=a, b=c")] == [2, 7]
        assert not grammar.matches("a=")


def test_the_notations_and_the_shipped_grammars_are_those_of_the_command(command, root):
    notations = re.search(r"--syntax \{?([\w,|]+)", command("run", "--help")[0])[1]
    with pytest.raises(ValueError, match="syntax must be one of") as refusal:
        pegvm.compile("", syntax="ebnf")
    assert re.findall(r"'(\w+)'", str(refusal.value)) == [*re.findall(r"\w+", notations), "ebnf"]
    names = re.search("shipped grammars are (.*)", command("run", "absent")[1])[1]
    with pytest.raises(FileNotFoundError, match=re.escape(names)):
        pegvm.load("absent")
    for name in names.split(", "):
        sample, = (root / "grammars/samples").glob(name.partition(".")[0] + ".*")
        wanted = json.loads(command("run", name, "--prefix", sample)[0])
        assert pegvm.load(name).parse(sample.read_bytes(), prefix=True) == wanted


def test_a_file_wins_over_a_shipped_name_and_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "csv").write_text(PAIRS["json"], encoding="utf-8")
    (tmp_path / "json").mkdir()
    assert pegvm.load("csv").tree("a=b").type == "pair"
    assert pegvm.load("json").tree("1").type == "Document"
    assert pegvm.load("json", syntax="parsuna").tree("1").type == "value"


def test_a_dict_is_a_json_grammar():
    rules = {"pair": ({"r": "word"}, "=", {"r": "word"}), "word": "/[a-zé😀]+/"}
    grammars = [pegvm.compile({"start": "pair", "cst": rules}, keep=["word"]),
                pegvm.compile(MappingProxyType({"start": "pair", "cst": MappingProxyType(rules)}),
                              syntax="json", keep=["word"])]
    rules.clear()
    for grammar in grammars + [pickle.loads(pickle.dumps(each)) for each in grammars]:
        assert grammar.parse("é😀=ab", actions={}) == ["é😀", "ab"]


@pytest.mark.parametrize("grammar, options, error, words", [
    ({"start": "S", "cst": {"S": {"r": "Absent"}}}, {}, pegvm.GrammarError, "Absent"),
    ({"start": "S", "cst": {"S": "\ud800"}}, {}, pegvm.GrammarError, "UTF-8"),
    ({"start": "S", "cst": {"S": {"a"}}}, {}, TypeError, "not set"),
    ({"start": "S", "cst": {"S": "a"}}, {"syntax": "ohm"}, ValueError, "a dict is a JSON Grammar"),
])
def test_wrong_dicts(grammar, options, error, words):
    with pytest.raises(error, match=words):
        pegvm.compile(grammar, **options)


def test_options(tmp_path, root):
    base = tmp_path / "base.ohm"
    base.write_text("Base { n = digit+ }")
    grammar = pegvm.compile('A <: Base { n += "x" }\nB { n = "y" }', syntax="ohm", grammar="A",
                            include=[base],
                            ast={"n": ["len", ["$", "/raw"]]})
    assert [copy.deepcopy(grammar).parse(text) for text in ("123", "x")] == [3, 1]
    assert pegvm.load("query", ast=root / "grammars/query.ast.json").parse("a = 1")["value"] == 1
    assert pegvm.load("json", keep="Array, Number", collapse=True).tree("[1]").pretty() == (
        'Document 0..3\n  Array 0..3\n    Number 1..2 "1"')


def test_a_wrong_grammar_has_the_text_of_the_command(tmp_path, command):
    path = tmp_path / "wrong.ohm"
    path.write_text("G {\n  a = b c\n}")
    with pytest.raises(pegvm.GrammarError) as caught:
        pegvm.load(path)
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert f"{error}\n" == command("run", path)[1]
        assert [(each.line, each.column) for each in (error, *error.errors)] == [(2, 7), (2, 7), (2, 9)]


@pytest.mark.parametrize("options, error, words", [
    ({"start": "Valu"}, pegvm.GrammarError, "Value"),
    ({"keep": ["Nothing"]}, pegvm.GrammarError, "Nothing"),
    ({"syntax": "pegc"}, pegvm.GrammarError, "json.json"),
    ({"encoding": "klingon"}, ValueError, "klingon"),
    ({"dialect": "other"}, ValueError, "dialect"),
    ({"start": 1}, TypeError, "start"),
    ({"ast": "absent.json"}, FileNotFoundError, "absent.json"),
])
def test_wrong_options(options, error, words):
    with pytest.raises(error, match=words):
        pegvm.load("json", **options)


@pytest.mark.parametrize("text, error",
                         [("", pegvm.GrammarError), ('"\ud800"', pegvm.GrammarError), (3, TypeError)])
def test_no_grammar_at_all(text, error):
    with pytest.raises(error):
        pegvm.compile(text)


def test_what_release_0_1_pickled_still_opens(root):
    stored = pickle.loads((root / "tests/fixtures/0.1/grammars.pickle").read_bytes())
    assert stored["json"].parse(b"\xe9=ab", actions={}) == ["é", "ab"]
    assert [stored["ohm"].parse(text) for text in ("123", "x")] == [3, 1]
    assert stored["pegc"].parse("a=bc", actions={}) == ["a", "bc"]
    assert list(stored["pegc"].select(io.BytesIO(b"a=bc"), "word", actions={})) == ["a", "bc"]
    assert (type(stored["error"]), stored["error"].column) == (pegvm.ParseError, 3)
    assert stored["match"] == pegvm.Match(pos=2, end=5, line=1, column=3, value=3)
