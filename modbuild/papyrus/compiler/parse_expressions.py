"""The lowest layer of the parser: moving over tokens, and expressions."""
# Hot: compiled with mypyc.

import math
from typing import Final

from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler.dialects import Dialect, later_keyword
from modbuild.papyrus.compiler.habits import syntax_hint
from modbuild.papyrus.compiler.reporter import Reporter
from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.pex import model
from modbuild.papyrus.pex.literals import single
from modbuild.papyrus.pex.model import Value

# Every later stage recurses over the tree, so these two bound the stack.
MAX_NESTING: Final = 100
MAX_OPERATORS: Final = 1000

_MAX_DIGITS: Final = 100
_INT_RANGE: Final = "An Int is from -2147483648 to 2147483647."
_DESCRIPTIONS: Final = {
    t.END_OF_FILE: "the end of the file",
    t.NEWLINE: "the end of the line",
    t.TEXT: "a string",
    t.DOC: "a documentation comment",
}


class BadLine(Exception):
    """A mistake has been reported, and the rest of its line is to be skipped."""


def _precedence(kind: int) -> int:
    if kind < t.OR or kind > t.MODULO:
        return 0
    if kind <= t.AND:
        return 1 if kind == t.OR else 2
    if kind <= t.GREATER_EQUAL:
        return 3
    return 4 if kind <= t.MINUS else 5


class ExpressionParser:
    def __init__(self, tokens: list[Token], dialect: Dialect, reporter: Reporter) -> None:
        self.tokens = tokens
        self.dialect = dialect
        self.reporter = reporter
        self.position = 0
        self.token = tokens[0]
        self.nesting = 0
        self.operators = 0

    def advance(self) -> Token:
        token = self.token
        if token.kind != t.END_OF_FILE:
            self.position += 1
            self.token = self.tokens[self.position]
        return token

    def peek(self, ahead: int) -> Token:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)]

    def accept(self, kind: int) -> bool:
        if self.token.kind != kind:
            return False
        self.advance()
        return True

    def expect(self, kind: int, wanted: str) -> Token:
        if self.token.kind != kind:
            raise self.unexpected(wanted)
        return self.advance()

    def end_of_line(self) -> None:
        self.expect(t.NEWLINE, "the end of the line")
        self.operators = 0

    def name(self) -> Token:
        """A name that is being declared, and so has no namespace."""
        if self.token.kind >= t.BUILTIN_TYPE:
            message = f"'{self.token.text}' is a keyword in {self.dialect.title}, so it cannot be a name"
            raise self.mistake(self.token, "syntax", message, "Choose another name.")
        if self.token.kind != t.NAME or ":" in self.token.text:
            raise self.unexpected("a name")
        return self.advance()

    def mistake(self, at: Token, code: str, message: str, hint: str = "") -> BadLine:
        self.reporter.error(at, code, message, hint)
        return BadLine()

    def unexpected(self, wanted: str, hint: str = "") -> BadLine:
        token = self.token
        if token.kind == t.INVALID:
            return self.mistake(token, "bad-token", token.text, token.key)
        if token.kind == t.DOC:
            hint = "Braces document the script, property or function just above them. A comment starts with ;"
        elif token.kind == t.ASSIGN and not hint:
            hint = "To compare two values, write ==."
        elif self.at_foreign_comment():
            hint = "A comment starts with a semicolon."
        elif wanted == "'('" and token.kind == t.NEWLINE:
            hint = "Write () even if there is nothing to put between them."
        start = self.start_of_line()
        hint = syntax_hint(self.tokens, start, self.position) or hint
        for word in (self.tokens[start], token):
            hint = later_keyword(word.key, self.dialect) or hint
        found = _DESCRIPTIONS.get(token.kind) or f"'{token.text[:60]}'"
        return self.mistake(token, "syntax", f"expected {wanted}, found {found}", hint)

    def at_foreign_comment(self) -> bool:
        """At either character of `//` or `/*`."""
        first = self.position - 1 if self.position and self.peek(-1).kind == t.DIVIDE else self.position
        return self.tokens[first].kind == t.DIVIDE and self.tokens[first + 1].kind in (t.DIVIDE, t.TIMES)

    def start_of_line(self) -> int:
        start = self.position
        while start > 0 and self.tokens[start - 1].kind != t.NEWLINE:
            start -= 1
        return start

    def skip_line(self) -> None:
        """Go on after a mistake."""
        start = self.start_of_line()
        while self.token.kind != t.END_OF_FILE and self.advance().kind != t.NEWLINE:
            pass
        self.reporter.doubtful.update([token.key for token in self.tokens[start : self.position]])
        self.nesting = 0
        self.operators = 0

    def type_name(self) -> s.TypeName:
        """type = ( NAME | BUILTIN_TYPE ) [ "[" "]" ]"""
        if self.token.kind != t.NAME and self.token.kind != t.BUILTIN_TYPE:
            raise self.unexpected("a type")
        name = self.advance()
        is_array = self.token.kind == t.OPEN_INDEX and self.peek(1).kind == t.CLOSE_INDEX
        if is_array:
            self.advance()
            self.advance()
        return s.TypeName(name, is_array)

    def expression(self) -> s.Expression:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            message = f"this is nested more than {MAX_NESTING} deep"
            raise self.mistake(self.token, "limit", message, "Put part of it in a variable.")
        expression = self.binary(1)
        self.nesting -= 1
        return expression

    def operator(self) -> Token:
        self.operators += 1
        if self.operators > MAX_OPERATORS:
            message = f"this statement has more than {MAX_OPERATORS} operators"
            raise self.mistake(self.token, "limit", message, "Put part of it in a variable.")
        return self.advance()

    def binary(self, loosest: int) -> s.Expression:
        """binary = unary { OPERATOR unary }, from the loosest: || && comparison +- */%"""
        left = self.unary()
        while (precedence := _precedence(self.token.kind)) >= loosest:
            if self.at_signed_literal():
                message = f"{self.dialect.title} reads '-{self.peek(1).text}' as a number, not as a subtraction"
                self.reporter.error(self.token, "syntax", message, "Put a space after the minus.")
            operator = self.operator()
            left = s.Binary(operator, left, self.binary(precedence + 1))
        return left

    def at_signed_literal(self) -> bool:
        if self.token.kind != t.MINUS or not self.dialect.signed_literals:
            return False
        number = self.peek(1)
        return (number.kind == t.INTEGER or number.kind == t.REAL) and number.column == self.token.column + 1

    def unary(self) -> s.Expression:
        """unary = ( "-" | "!" ) unary | postfix { ( "as" | "is" ) type }"""
        if self.token.kind == t.NOT or (self.token.kind == t.MINUS and not self.at_signed_literal()):
            operator = self.operator()
            return s.Unary(operator, self.unary())
        operand = self.postfix()
        while self.token.kind == t.AS or self.token.kind == t.IS:
            operator = self.operator()
            operand = s.Cast(operator, operand, self.type_name())
        return operand

    def postfix(self) -> s.Expression:
        """postfix = atom { "." NAME [ arguments ] | "." "Length" | "[" expression "]" }"""
        target = self.atom()
        while True:
            if self.token.kind == t.DOT:
                self.operator()
                name = self.advance() if self.token.kind == t.LENGTH else self.expect(t.NAME, "a name after the dot")
                target = s.Call(name, target, self.arguments()) if self.token.kind == t.OPEN else s.Member(name, target)
            elif self.token.kind == t.OPEN_INDEX:
                bracket = self.operator()
                target = s.Index(bracket, target, self.expression())
                self.expect(t.CLOSE_INDEX, "']'")
            else:
                return target

    def atom(self) -> s.Expression:
        """atom = NAME [ arguments ] | "(" expression ")" | new | constant"""
        kind = self.token.kind
        if kind == t.NAME:
            name = self.advance()
            return s.Call(name, None, self.arguments()) if self.token.kind == t.OPEN else s.Name(name)
        if kind == t.OPEN:
            self.advance()
            inner = self.expression()
            self.expect(t.CLOSE, "')'")
            return inner
        return self.new() if kind == t.NEW else self.constant("a value")

    def new(self) -> s.New:
        """new = "New" type [ "[" expression "]" ]"""
        start = self.advance()
        element = self.type_name()
        if element.is_array:
            raise self.mistake(element.at, "syntax", "a new array needs a size", f"Write new {element.at.text}[10].")
        size = None
        if self.accept(t.OPEN_INDEX):
            size = self.expression()
            self.expect(t.CLOSE_INDEX, "']'")
        return s.New(start, element, size)

    def arguments(self) -> list[s.Argument]:
        """arguments = "(" [ [ NAME "=" ] expression { "," [ NAME "=" ] expression } ] ")" """
        self.advance()
        arguments: list[s.Argument] = []
        while not self.accept(t.CLOSE):
            if arguments:
                self.expect(t.COMMA, "',' or ')'")
            name = None
            if self.token.kind == t.NAME and self.peek(1).kind == t.ASSIGN:
                name = self.advance()
                self.advance()
            arguments.append(s.Argument(name, self.expression()))
        return arguments

    def constant(self, wanted: str) -> s.Literal:
        """constant = [ "-" ] ( INTEGER | REAL ) | TEXT | "True" | "False" | "None" """
        start = self.token
        negative = self.accept(t.MINUS)
        kind = self.token.kind
        if kind == t.INTEGER:
            value = self.integer(negative)
        elif kind == t.REAL:
            value = self.real(negative)
        elif negative:
            raise self.unexpected("a number")
        elif kind == t.TEXT:
            value = Value(model.TAG_STRING, start.text)
        elif kind == t.TRUE or kind == t.FALSE:
            value = model.TRUE_VALUE if kind == t.TRUE else model.FALSE_VALUE
        elif kind == t.NONE:
            value = model.NONE_VALUE
        else:
            raise self.unexpected(wanted)
        self.advance()
        return s.Literal(start, value)

    def integer(self, negative: bool) -> Value:
        text = self.token.text
        if len(text) > _MAX_DIGITS:
            raise self.mistake(self.token, "bad-number", "this number has too many digits", _INT_RANGE)
        is_decimal = text.isdigit()
        number = int(text) if is_decimal else int(text, 16)
        value = model.int_value(-number if negative else number)
        is_lowest = number == 0x80000000 and self.tokens[self.position - 1].kind == t.MINUS
        # One of Skyrim's own scripts has such a number, so it cannot be an error.
        if number > (0x7FFFFFFF if is_decimal else 0xFFFFFFFF) and not is_lowest:
            message = f"{text} does not fit in an Int, and becomes {value.integer}"
            self.reporter.warning(self.token, "int-overflow", message, _INT_RANGE)
        return value

    def real(self, negative: bool) -> Value:
        real = single(float(self.token.text))
        if math.isinf(real):
            raise self.mistake(self.token, "bad-number", "this number is too large for a Float", "A Float has 32 bits.")
        return Value(model.TAG_FLOAT, "", 0, -real if negative else real)
