"""Text to a tree, by recursive descent.

Polars' SQL would not serve: it has functions and subqueries, and keeps to itself the tree in which labels
must be turned into codes.
"""

import re
from collections.abc import Callable
from typing import NamedTuple, NoReturn

from fertreport.errors import InputError
from fertreport.readers.conditions.tree import (
    Arithmetic,
    Comparison,
    Constant,
    Expression,
    IsNull,
    Junction,
    Name,
    Node,
    Not,
    OneOf,
    Test,
    Value,
)

# The second range of a name holds accents and the vowel signs of Indian scripts, which are not letters.
TOKEN = re.compile(
    r"""(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?![\w.])
    | (?P<word>[^\W\d][\w.$\u0300-\u036f\u0900-\u0dff]*)
    | '(?P<label>(?:[^']|'')*)' | "(?P<quoted>(?:[^"]|"")*)" | `(?P<column>[^`]+)`
    | (?P<sign><=|>=|<>|[=!^~]=|&&?|\|\|?|[-+*/()<>=,!])""",
    re.VERBOSE,
)
SYNONYMS = {
    **dict.fromkeys(("<>", "^=", "~=", "ne"), "!="),
    "==": "=",
    "eq": "=",
    "lt": "<",
    "le": "<=",
    "gt": ">",
    "ge": ">=",
    "&": "and",
    "&&": "and",
    "|": "or",
    "||": "or",
    "!": "not",
    "missing": "null",
}
KEYWORDS = ("and", "or", "not", "in", "between", "is", "null")
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
EXAMPLES = "Write it as in v190 <= 2, v106 in (2, 3), v025 = 'rural' and not v130 = 1, or v511 is null."
# Both keep the recursion, here and in R, far from its limit.
DEEPEST, MOST_OPERATIONS = 30, 100


class Token(NamedTuple):
    kind: str
    text: str
    start: int


def parse_condition(text: str, place: str) -> Expression:
    """Something that is true or false of each record."""
    parser = _Parser(text, place)
    return parser.finish(parser.test(parser.either()))


def parse_amount(text: str, place: str) -> Expression:
    """A number for each record."""
    parser = _Parser(text, place)
    return parser.finish(parser.value(parser.either()))


class _Parser:
    def __init__(self, text: str, place: str) -> None:
        self.text, self.place = text, place
        self.at = self.depth = self.operations = 0
        self.tokens = self.split()

    def split(self) -> list[Token]:
        tokens, start = [], 0
        while (start := len(self.text) - len(self.text[start:].lstrip())) < len(self.text):
            if not (match := TOKEN.match(self.text, start)):
                self.refuse_character(start)
            kind = str(match.lastgroup)
            text = match[kind]
            if kind in ("label", "quoted"):
                text = text.replace(2 * match[0][0], match[0][0])
            elif kind == "sign" or (kind == "word" and text.lower() in (*SYNONYMS, *KEYWORDS)):
                kind, text = "sign", SYNONYMS.get(text.lower(), text.lower())
            tokens.append(Token(kind, text, start))
            start = match.end()
        return [*tokens, Token("end", "", start)]

    def either(self) -> Node:
        return self.joined("or", lambda: self.joined("and", self.negation))

    def joined(self, operator: str, part: Callable[[], Node]) -> Node:
        nodes = [part()]
        while self.next_is(operator):
            self.test(nodes[-1])
            self.at += 1
            nodes.append(self.test(part()))
        return nodes[0] if len(nodes) == 1 else Junction(operator, tuple(map(self.test, nodes)))

    def negation(self) -> Node:
        return Not(self.test(self.nested(self.negation))) if self.take("not") else self.comparison()

    def comparison(self) -> Node:
        left = self.sum()
        test: Test
        if operator := self.take(*COMPARISONS):
            negated = operator == "!="
            test = self.compared("=" if negated else operator, self.value(left), self.right_side())
        elif self.take("is"):
            negated = bool(self.take("not"))
            self.expect("null")
            test = IsNull(self.value(left))
        elif self.next_is("not", "in", "between"):
            negated = bool(self.take("not"))
            test = self.listed(left) if self.expect("in", "between") == "in" else self.between(left)
        else:
            return left
        return Not(test) if negated else test

    def compared(self, operator: str, left: Value, right: Value) -> Test:
        if isinstance(left, Constant):
            left, right, operator = right, left, MIRRORED.get(operator, operator)
        if operator == "=" and isinstance(right, Constant):
            return OneOf(left, (right,))
        return Comparison(operator, left, right)

    def listed(self, left: Node) -> Test:
        self.expect("(")
        choices = [self.constant()]
        while self.expect(",", ")") == ",":
            choices.append(self.constant())
        return OneOf(self.value(left), tuple(choices))

    def between(self, left: Node) -> Test:
        lowest = self.compared(">=", self.value(left), self.right_side())
        self.expect("and")
        return Junction("and", (lowest, self.compared("<=", self.value(left), self.right_side())))

    def right_side(self) -> Value:
        """Double quotes hold a label here, as in SAS, and a column elsewhere, as in SQL."""
        if self.tokens[self.at].kind == "quoted":
            return self.constant()
        if self.next_is("null"):
            self.fail("nothing equals null", "Write is null, or is not null.")
        return self.value(self.sum())

    def constant(self) -> Constant:
        token = self.tokens[self.at]
        if token.kind in ("label", "quoted"):
            self.at += 1
            return token.text
        sign = -1 if self.take("-") else 1
        if self.tokens[self.at].kind != "number":
            self.fail("a number or a label in single quotes is needed")
        self.at += 1
        return sign * float(self.tokens[self.at - 1].text)

    def sum(self) -> Node:
        return self.chained(("+", "-"), lambda: self.chained(("*", "/"), self.factor))

    def chained(self, operators: tuple[str, ...], part: Callable[[], Node]) -> Node:
        node = part()
        while operator := self.take(*operators):
            self.operations += 1
            if self.operations > MOST_OPERATIONS:
                self.fail("the arithmetic is too long", "Make a column of it in the file.")
            node = Arithmetic(operator, self.value(node), self.value(part()))
        return node

    def factor(self) -> Node:
        token = self.tokens[self.at]
        if self.take("("):
            node = self.nested(self.either)
            self.expect(")")
            return node
        if self.take("-"):
            value = self.value(self.nested(self.factor))
            return -value if isinstance(value, float) else Arithmetic("-", 0.0, value)
        if token.kind in ("number", "label"):
            return self.constant()
        if token.kind not in ("word", "quoted", "column"):
            self.fail("a column, a number or a label is needed")
        self.at += 1
        if self.next_is("("):
            self.fail(f"{token.text}(…) would be a function, and conditions have none")
        return Name(token.text)

    def nested(self, part: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > DEEPEST:
            self.fail("it is nested too deeply", "Use fewer brackets.")
        node = part()
        self.depth -= 1
        return node

    def test(self, node: Node) -> Test:
        if not isinstance(node, Test):
            self.fail("a comparison such as = or in is needed")
        return node

    def value(self, node: Node) -> Value:
        if isinstance(node, Test):
            self.fail(
                "a number is needed, and not a comparison", "Name a column, or a sum such as v201 - v218."
            )
        return node

    def finish(self, root: Node) -> Expression:
        if self.tokens[self.at].kind != "end":
            self.fail("it should end, or go on with and or or")
        expression = Expression(self.text.strip(), self.place, root)
        if not expression.columns:
            raise InputError(self.place, f'"{self.text[:80]}" names no column.', EXAMPLES)
        return expression

    def next_is(self, *signs: str) -> bool:
        token = self.tokens[self.at]
        return token.kind == "sign" and token.text in signs

    def take(self, *signs: str) -> str | None:
        if not self.next_is(*signs):
            return None
        self.at += 1
        return self.tokens[self.at - 1].text

    def expect(self, *signs: str) -> str:
        return self.take(*signs) or self.fail(" or ".join(f'"{sign}"' for sign in signs) + " is needed")

    def refuse_character(self, start: int) -> NoReturn:
        if self.text[start] in "'\"`":
            self.fail("a quote is not closed", "Write a quote inside a label twice: 'don''t know'.", start)
        if self.text[start] in "‘’“”":
            self.fail("the quotes are curly", "Use straight quotes (').", start)
        self.fail("this cannot be read", start=start)

    def fail(self, cause: str, cure: str = EXAMPLES, start: int | None = None) -> NoReturn:
        rest = self.text[self.tokens[self.at].start if start is None else start :]
        spot = f'at "{rest[:30]}"' if rest else "at the end"
        raise InputError(self.place, f'in "{self.text[:200]}", {spot}, {cause}.', cure)
