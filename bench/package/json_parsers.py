"""JSON text to Python values, with each library."""
import importlib
import json
from typing import Any

from serving import Parse, serve

STRING = r'"[^"\\]*(?:\\.[^"\\]*)*"'
NUMBER = r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?"
CONSTANT = "true|false|null"
CONSTANTS = {"true": True, "false": False, "null": None}


def string_of(token: str) -> object:
    return json.loads(token) if "\\" in token else token[1:-1]


def number_of(token: str) -> object:
    return int(token) if token.lstrip("-").isdigit() else float(token)


def with_pegvm() -> Parse:
    import pegvm
    return pegvm.load("json").parse


def with_orjson() -> Parse:
    parse: Parse = importlib.import_module("orjson").loads
    return parse


def with_lark(is_inline: bool) -> Parse:
    import lark

    class Values(lark.Transformer[Any, object]):
        array = list
        pair = tuple
        members = dict

        def string(self, children: list[str]) -> object:
            return string_of(children[0])

        def number(self, children: list[str]) -> object:
            return number_of(children[0])

        def constant(self, children: list[str]) -> object:
            return CONSTANTS[children[0]]

    grammar = rf"""
        ?start: members | array | string | /{NUMBER}/ -> number | /{CONSTANT}/ -> constant
        members: "{{" (pair ("," pair)*)? "}}"
        pair: string ":" start
        array: "[" (start ("," start)*)? "]"
        string: /{STRING}/
        %ignore /[ \t\r\n]+/
    """
    values = Values(visit_tokens=False)
    parser = lark.Lark(grammar, parser="lalr", lexer="basic", transformer=values if is_inline else None)
    if is_inline:
        return parser.parse
    return lambda text: values.transform(parser.parse(text))


def with_pyparsing() -> Parse:
    import pyparsing as pp

    def token(pattern: str, value_of: Parse) -> pp.ParserElement:
        return pp.Regex(pattern).set_parse_action(lambda tokens: [value_of(tokens[0])])

    def enclosed(brackets: str, item: pp.ParserElement) -> pp.ParserElement:
        return pp.Suppress(brackets[0]) + pp.Opt(pp.delimited_list(item)) + pp.Suppress(brackets[1])

    value = pp.Forward()
    string = token(STRING, string_of)
    members = enclosed("{}", string + pp.Suppress(":") + value)
    members.set_parse_action(lambda tokens: [dict(zip(tokens[::2], tokens[1::2]))])
    array = pp.Group(enclosed("[]", value), aslist=True)
    value <<= string | token(NUMBER, number_of) | members | array | token(CONSTANT, CONSTANTS.get)
    return lambda text: value.parse_string(text, parse_all=True)[0]


def with_parsimonious() -> Parse:
    import parsimonious  # type: ignore[import]

    class Values(parsimonious.NodeVisitor):  # type: ignore[misc]
        grammar = parsimonious.Grammar(rf"""
            value = _ (string / number / members / array / constant) _
            members = "{{" (pair ("," pair)*)? _ "}}"
            pair = _ string _ ":" value
            array = "[" (value ("," value)*)? _ "]"
            string = ~r'{STRING}'
            number = ~r'{NUMBER}'
            constant = ~r'{CONSTANT}'
            _ = ~r'[ \t\r\n]*'
        """)

        def generic_visit(self, node: Any, children: list[Any]) -> object:
            return children

        def visit_value(self, node: Any, children: list[Any]) -> object:
            return children[1][0]

        def visit_array(self, node: Any, children: list[Any]) -> list[Any]:
            if not children[1]:
                return []
            first, rest = children[1][0]
            return [first, *(item for _, item in rest)]

        def visit_members(self, node: Any, children: list[Any]) -> object:
            return dict(self.visit_array(node, children))

        def visit_pair(self, node: Any, children: list[Any]) -> object:
            return children[1], children[4]

        def visit_string(self, node: Any, children: list[Any]) -> object:
            return string_of(node.text)

        def visit_number(self, node: Any, children: list[Any]) -> object:
            return number_of(node.text)

        def visit_constant(self, node: Any, children: list[Any]) -> object:
            return CONSTANTS[node.text]

    parse: Parse = Values().parse
    return parse


if __name__ == "__main__":
    serve({"pegvm": with_pegvm, "json.loads": lambda: json.loads, "orjson": with_orjson,
           "lark LALR": lambda: with_lark(False), "lark inline": lambda: with_lark(True),
           "pyparsing": with_pyparsing, "parsimonious": with_parsimonious}, json.loads)
