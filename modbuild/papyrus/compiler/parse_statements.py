"""The middle layer of the parser: the statements of a body.

A mistake costs its own line and no more. A block whose first line is wrong is still read as a block, so that its end
is not reported too.
"""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler.dialects import Dialect
from modbuild.papyrus.compiler.parse_expressions import MAX_NESTING, BadLine, ExpressionParser
from modbuild.papyrus.compiler.reporter import Reporter, TooManyErrors
from modbuild.papyrus.compiler.tokens import Token

_ENDS: Final = {
    t.END_IF: "EndIf",
    t.END_WHILE: "EndWhile",
    t.END_LOCK: "EndLockGuard",
    t.END_TRY_LOCK: "EndTryLockGuard",
    t.END_FUNCTION: "EndFunction",
    t.END_EVENT: "EndEvent",
    t.END_PROPERTY: "EndProperty",
    t.END_STATE: "EndState",
    t.END_STRUCT: "EndStruct",
    t.END_GROUP: "EndGroup",
}


class StatementParser(ExpressionParser):
    def __init__(self, tokens: list[Token], dialect: Dialect, reporter: Reporter) -> None:
        super().__init__(tokens, dialect, reporter)
        self.awaited: list[int] = []
        """The word that will end each block that is open."""

    def after_type(self) -> int:
        """The kind of the token that follows a type here, or NEWLINE if no type starts here."""
        if self.token.kind != t.NAME and self.token.kind != t.BUILTIN_TYPE:
            return t.NEWLINE
        following = self.peek(1).kind
        if following == t.OPEN_INDEX and self.peek(2).kind == t.CLOSE_INDEX:
            return self.peek(3).kind
        return following

    def at_misspelt_end(self) -> bool:
        """`End If`, or `End` by itself."""
        if self.token.key != "end":
            return False
        following = self.peek(1).kind
        return following == t.NEWLINE or following in (t.IF, t.WHILE, t.FUNCTION, t.EVENT, t.STATE, t.PROPERTY)

    def at_end_of_block(self) -> bool:
        """At a word that ends this block or an outer one, or at a declaration, which shows that an end is missing."""
        kind = self.token.kind
        if kind == t.END_OF_FILE or self.at_misspelt_end():
            return True
        if kind == t.ELSE or kind == t.ELSE_IF:
            return t.END_IF in self.awaited or t.END_TRY_LOCK in self.awaited
        if kind == t.ELSE_TRY_LOCK:
            return t.END_TRY_LOCK in self.awaited
        if t.END_IF <= kind <= t.END_TRY_LOCK:
            return t.END_IF <= self.awaited[-1] <= t.END_TRY_LOCK
        if t.END_FUNCTION <= kind <= t.END_GROUP:
            return kind <= t.END_EVENT or kind in self.awaited
        if kind == t.FUNCTION or kind == t.EVENT or kind == t.STATE:
            return self.peek(1).kind == t.NAME
        if kind == t.MODIFIER:
            return self.peek(1).kind == t.STATE
        return self.after_type() == t.FUNCTION

    def open_block(self, end: int) -> None:
        self.awaited.append(end)
        if len(self.awaited) > MAX_NESTING:
            message = f"blocks are nested more than {MAX_NESTING} deep"
            self.reporter.error(self.token, "limit", message, "Move the inner ones into a function.")
            raise TooManyErrors

    def close_block(self, start: Token) -> Token:
        """Read the word that ends the innermost block."""
        awaited = self.awaited.pop()
        end = self.token
        if end.kind == awaited:
            self.advance()
            self.finish_line()
            return end
        word = _ENDS[awaited]
        hint = f"Write {word}, as one word." if self.at_misspelt_end() else f"Write {word} here or above."
        self.unexpected(f"'{word}' to close the '{start.text}' on line {start.line}", hint)
        # The wrong word is taken to mean the right one, unless an outer block is waiting for it.
        if (t.END_IF <= end.kind <= t.END_EVENT and end.kind not in self.awaited) or self.at_misspelt_end():
            is_inner = awaited <= t.END_TRY_LOCK
            if not is_inner or end.kind < t.END_FUNCTION:
                self.skip_line()
        return end

    def finish_line(self) -> None:
        try:
            self.end_of_line()
        except BadLine:
            self.skip_line()

    def block(self) -> list[s.Statement]:
        """block = { statement }"""
        statements: list[s.Statement] = []
        while not self.at_end_of_block():
            try:
                statements.append(self.statement())
            except BadLine:
                self.skip_line()
        return statements

    def statement(self) -> s.Statement:
        """statement = if | while | lock | return | definition | expression [ ASSIGNMENT expression ] NEWLINE"""
        start = self.token
        kind = start.kind
        if kind == t.IF or kind == t.TRY_LOCK:
            return self.if_statement()
        if kind == t.WHILE:
            return self.while_statement()
        if kind == t.LOCK:
            return self.lock_statement()
        if kind == t.RETURN:
            return self.return_statement()
        if t.ELSE <= kind <= t.END_GROUP:
            message = f"this '{start.text}' belongs to no open block"
            raise self.mistake(start, "syntax", message, "Remove it, or add the line that opens its block.")
        if kind == t.BUILTIN_TYPE or self.after_type() == t.NAME:
            return self.definition()
        value = self.expression()
        statement: s.Statement
        if t.ASSIGN <= self.token.kind <= t.MODULO_ASSIGN:
            operator = self.advance()
            statement = s.Assign(start, value, operator, self.expression())
        else:
            statement = s.Evaluate(start, value)
        self.end_of_line()
        return statement

    def definition(self) -> s.Define:
        """definition = type NAME [ "=" expression ] [ "Const" ] NEWLINE"""
        type_name = self.type_name()
        name = self.name()
        value = self.expression() if self.accept(t.ASSIGN) else None
        is_const = self.token.key == "const" and self.accept(t.MODIFIER)
        self.end_of_line()
        return s.Define(name, type_name, value, is_const)

    def return_statement(self) -> s.Return:
        """return = "Return" [ expression ] NEWLINE"""
        start = self.advance()
        value = None if self.token.kind == t.NEWLINE else self.expression()
        self.end_of_line()
        return s.Return(start, value)

    def condition(self) -> s.Expression:
        """condition = expression NEWLINE"""
        start = self.token
        try:
            condition = self.expression()
            self.end_of_line()
        except BadLine:
            self.skip_line()
            return s.Unreadable(start)
        return condition

    def if_statement(self) -> s.If:
        """
        if = "If" condition block { "ElseIf" condition block } [ "Else" NEWLINE block ] "EndIf"
           | "TryLockGuard" guards block { "ElseTryLockGuard" guards block } [ "Else" NEWLINE block ] "EndTryLockGuard"
        """
        self.open_block(t.END_IF if self.token.kind == t.IF else t.END_TRY_LOCK)
        start = self.advance()
        further = t.ELSE_IF if start.kind == t.IF else t.ELSE_TRY_LOCK
        branches = [self.branch(start)]
        has_else = False
        while self.token.kind == further or self.token.kind == t.ELSE:
            word = self.advance()
            if has_else:
                message = f"'{word.text}' comes after the Else of the '{start.text}' on line {start.line}"
                self.reporter.error(word, "syntax", message, "Else is the last branch. Is an EndIf missing above?")
            if word.kind == t.ELSE and self.token.kind == t.IF:
                self.reporter.error(word, "syntax", "'Else If' is written as one word", "Write ElseIf.")
                word = self.advance()
            has_else = word.kind == t.ELSE
            branches.append(self.branch(word))
        self.close_block(start)
        return s.If(start, branches)

    def branch(self, word: Token) -> s.Branch:
        condition = None
        guards = s.NO_TOKENS
        if word.kind == t.ELSE:
            self.finish_line()
        elif word.kind == t.IF or word.kind == t.ELSE_IF:
            condition = self.condition()
        else:
            guards = self.guard_line()
        body = self.block()
        return s.Branch(word, condition, guards, body, self.token)

    def while_statement(self) -> s.While:
        """while = "While" condition block "EndWhile" """
        self.open_block(t.END_WHILE)
        start = self.advance()
        statement = s.While(start, self.condition(), self.block())
        self.close_block(start)
        return statement

    def lock_statement(self) -> s.Lock:
        """lock = "LockGuard" guards NEWLINE block "EndLockGuard" """
        self.open_block(t.END_LOCK)
        start = self.advance()
        return s.Lock(start, self.guard_line(), self.block(), self.close_block(start))

    def guard_line(self) -> list[Token]:
        try:
            guards = self.guards()
            self.end_of_line()
        except BadLine:
            self.skip_line()
            return []
        return guards

    def guards(self) -> list[Token]:
        """guards = NAME { "," NAME } | "(" NAME { "," NAME } ")" """
        enclosed = self.accept(t.OPEN)
        guards = [self.expect(t.NAME, "the name of a guard")]
        while self.accept(t.COMMA):
            guards.append(self.expect(t.NAME, "the name of a guard"))
        if enclosed:
            self.expect(t.CLOSE, "',' or ')'")
        return guards
