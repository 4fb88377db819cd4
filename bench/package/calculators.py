"""The values of calculations that semicolons separate. Each library calls Python for each operation."""
import operator
from pathlib import Path
from typing import Any

from serving import Parse, serve

NUMBER = r"[0-9]+(?:\.[0-9]+)?"
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Arithmetic:
    """The same methods serve pegvm and lark."""

    def start(self, children: list[float]) -> list[float]:
        return children

    def add(self, children: list[float]) -> float:
        return children[0] + children[1]

    def subtract(self, children: list[float]) -> float:
        return children[0] - children[1]

    def multiply(self, children: list[float]) -> float:
        return children[0] * children[1]

    def divide(self, children: list[float]) -> float:
        return children[0] / children[1]

    def negate(self, children: list[float]) -> float:
        return -children[0]

    def NUMBER(self, text: str) -> float:
        return float(text)


def from_the_left(items: Any) -> Any:
    """The value of operands that have operators between them."""
    total = items[0]
    for index in range(1, len(items), 2):
        total = OPERATORS[items[index]](total, items[index + 1])
    return total


def with_pegvm() -> Parse:
    import pegvm
    grammar = pegvm.load(Path(__file__).with_name("calculator.json"),
                         keep=["add", "subtract", "multiply", "divide", "negate", "NUMBER"])
    actions = Arithmetic()
    return lambda text: grammar.parse(text, actions=actions)


def with_lark() -> Parse:
    import lark

    class Transformer(Arithmetic, lark.Transformer[Any, object]):
        pass

    grammar = rf"""
        start: sum (";" sum)*
        ?sum: product | sum "+" product -> add | sum "-" product -> subtract
        ?product: atom | product "*" atom -> multiply | product "/" atom -> divide
        ?atom: NUMBER | "-" atom -> negate | "(" sum ")"
        NUMBER: /{NUMBER}/
        %ignore /\s+/
    """
    return lark.Lark(grammar, parser="lalr", lexer="basic", transformer=Transformer()).parse


def with_pyparsing() -> Parse:
    import pyparsing as pp
    total, atom = pp.Forward(), pp.Forward()
    atom <<= (pp.Regex(NUMBER).set_parse_action(lambda tokens: float(tokens[0]))
              | (pp.Suppress("-") + atom).set_parse_action(lambda tokens: -tokens[0])
              | pp.Suppress("(") + total + pp.Suppress(")"))
    product = (atom + pp.ZeroOrMore(pp.one_of("* /") + atom)).set_parse_action(from_the_left)
    total <<= (product + pp.ZeroOrMore(pp.one_of("+ -") + product)).set_parse_action(from_the_left)
    start = pp.delimited_list(total, ";")
    return lambda text: start.parse_string(text, parse_all=True).as_list()


def with_parsimonious() -> Parse:
    import parsimonious  # type: ignore[import]

    class Calculator(parsimonious.NodeVisitor):  # type: ignore[misc]
        grammar = parsimonious.Grammar(rf"""
            start = sum (";" sum)*
            sum = product (~"[-+]" product)*
            product = atom (~"[*/]" atom)*
            atom = _ (number / negation / group) _
            negation = "-" atom
            group = "(" sum ")"
            number = ~r"{NUMBER}"
            _ = ~r"\s*"
        """)

        def generic_visit(self, node: Any, children: list[Any]) -> object:
            return children or node.text

        def visit_start(self, node: Any, children: list[Any]) -> object:
            return [children[0], *(value for _, value in children[1])]

        def visit_sum(self, node: Any, children: list[Any]) -> object:
            total = children[0]
            for sign, operand in children[1]:
                total = OPERATORS[sign](total, operand)
            return total

        visit_product = visit_sum

        def visit_atom(self, node: Any, children: list[Any]) -> object:
            return children[1][0]

        def visit_negation(self, node: Any, children: list[Any]) -> object:
            return -children[1]

        def visit_group(self, node: Any, children: list[Any]) -> object:
            return children[1]

        def visit_number(self, node: Any, children: list[Any]) -> object:
            return float(node.text)

    parse: Parse = Calculator().parse
    return parse


if __name__ == "__main__":
    serve({"pegvm": with_pegvm, "lark inline": with_lark, "pyparsing": with_pyparsing,
           "parsimonious": with_parsimonious}, lambda text: [eval(each.strip()) for each in text.split(";")])
