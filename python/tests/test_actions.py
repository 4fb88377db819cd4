import pytest

import pegvm

LISTS = pegvm.compile('G { Items = "[" (Items | number)* "]"\n number = digit+ }', syntax="ohm",
                      keep=["Items", "number"])


def test_children_come_first_and_in_order():
    calls = []

    def note(argument):
        calls.append(argument)
        return len(calls)
    assert LISTS.parse("[10 [20 30] 40]", actions={"Items": note, "number": note}) == 6
    assert calls == ["10", "20", "30", [2, 3], "40", [1, 4, 5]]


def test_methods_serve_too_and_the_default_is_the_argument():
    class Sums:
        number = int

        def Items(self, children):
            return sum(children)
    assert LISTS.parse("[1 [2 3]]", actions=Sums()) == 6
    assert LISTS.parse(b"[1 [2 3]]", actions={}) == ["1", ["2", "3"]]
    assert LISTS.parse("[1]", actions={"number": lambda text: None}) == [None]


def test_a_node_without_children_is_given_its_text_only_if_it_is_a_terminal(json_grammar):
    assert LISTS.parse("[]", actions={}) == "[]"
    seen = []
    json_grammar.parse("[]", actions={"Items": seen.append})
    assert seen == [[]]


@pytest.mark.parametrize("error", [KeyError(1), AttributeError(), StopIteration(), KeyboardInterrupt()])
def test_an_exception_passes_through(error):
    def fail(text):
        raise error
    with pytest.raises(type(error)) as caught:
        LISTS.parse("[1]", actions={"number": fail})
    assert caught.value is error and caught.traceback[-1].name == "fail"
    assert LISTS.parse("[1]", actions={"number": int}) == [1]


def test_none_runs_on_a_wrong_input_without_recovery():
    seen = []
    with pytest.raises(pegvm.ParseError):
        LISTS.parse("[1 ?]", actions={"number": seen.append})
    assert seen == []
    assert LISTS.parse("[1 ? 2]", actions={"number": int, "Error": list}, recover=True) == [1, ["?"], 2]


def test_an_action_may_parse_and_change_the_input():
    data = bytearray(b"[1 2 3]")

    def number(text):
        data[:] = b"?" * 100_000
        return LISTS.parse(f"[{text} {text}0]", actions={"number": int})
    assert LISTS.parse(data, actions={"number": number}) == [[1, 10], [2, 20], [3, 30]]


def test_any_depth():
    depth = 200_000
    actions = {"number": int, "Items": lambda children: children[0] + 1}
    assert LISTS.parse("[" * depth + "0" + "]" * depth, actions=actions) == depth


@pytest.mark.parametrize("actions", [[int], "number", lambda children: 0, {"number": 3}])
def test_what_is_no_actions(actions):
    with pytest.raises(TypeError):
        LISTS.parse("[1]", actions=actions)
