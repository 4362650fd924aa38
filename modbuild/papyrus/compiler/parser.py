"""The top layer of the parser: a script and its declarations."""
# Hot: compiled with mypyc.

from typing import Final, TypeVar

from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler.dialects import FALLOUT_4, Dialect, needs
from modbuild.papyrus.compiler.lexer import tokenize
from modbuild.papyrus.compiler.parse_expressions import BadLine
from modbuild.papyrus.compiler.parse_statements import StatementParser
from modbuild.papyrus.compiler.reporter import Reporter
from modbuild.papyrus.compiler.tokens import Token

MAX_SOURCE_BYTES: Final = 4 * 1024 * 1024

_D = TypeVar("_D", bound=s.Declaration)
_BITS: Final = {name.lower(): bit for name, bit in s.MODIFIERS.items()}
_MODES: Final = s.DEBUG_ONLY | s.BETA_ONLY
_ON_SCRIPT: Final = s.NATIVE | s.CONST | _MODES
_ON_VARIABLE: Final = s.CONST | s.REQUIRES_GUARD
_ON_PROPERTY: Final = s.AUTO | s.AUTO_READ_ONLY | s.CONST | s.REQUIRES_GUARD | s.ACCESS | s.SELF_ONLY
_ON_EVENT: Final = s.NATIVE | _MODES | s.REQUIRES_GUARD | s.ACCESS | s.SELF_ONLY
_ON_FUNCTION: Final = _ON_EVENT | s.GLOBAL
_CONSTANT: Final = 'a constant such as 1, "text" or None'


def parse(source: bytes, dialect: Dialect, reporter: Reporter, bodies: bool = True) -> s.Script:
    """The script as far as it can be read; without a header its name is "". Raises `TooManyErrors`."""
    if len(source) > MAX_SOURCE_BYTES:
        message = f"the script is larger than the limit, {MAX_SOURCE_BYTES >> 20} MB"
        reporter.error(t.word(""), "limit", message, "Split it into several scripts.")
        return s.Script(t.word(""))
    return _Parser(tokenize(source, dialect), dialect, reporter, bodies).script()


class _Parser(StatementParser):
    def __init__(self, tokens: list[Token], dialect: Dialect, reporter: Reporter, bodies: bool) -> None:
        super().__init__(tokens, dialect, reporter)
        self.bodies = bodies

    def script(self) -> s.Script:
        """script = header { declaration }"""
        script = s.Script(t.word(""))
        try:
            self.header(script)
        except BadLine:
            if self.position == 0:
                return script
            self.skip_line()
        script.doc = self.documentation()
        while self.token.kind != t.END_OF_FILE:
            try:
                self.declaration(script)
            except BadLine:
                self.skip_line()
                self.documentation()
        return script

    def header(self, script: s.Script) -> None:
        """header = "ScriptName" NAME [ "Extends" NAME ] flags"""
        if not self.accept(t.SCRIPT_NAME):
            raise self.unexpected("'ScriptName'", "A script starts with a line such as: ScriptName Till extends Quest")
        name = self.expect(t.NAME, "the script's name")
        if self.accept(t.EXTENDS):
            script.parent = self.expect(t.NAME, "the name of the script that it extends")
        elif self.token.key in ("extend", "extents", "extens", "inherits") and self.peek(1).kind == t.NAME:
            script.at = name
            raise self.unexpected("'Extends'", f"Write: Extends {self.peek(1).text}")
        self.flags(script, _ON_SCRIPT if self.dialect.native_scripts else 0, "a script")
        script.at = name

    def flags(self, declaration: s.Declaration, allowed: int, what: str) -> None:
        """flags = { MODIFIER | "RequiresGuard" guards | NAME } NEWLINE"""
        while self.token.kind == t.NAME or self.token.kind == t.MODIFIER:
            word = self.advance()
            if word.kind == t.NAME:
                if declaration.flags is s.NO_TOKENS:
                    declaration.flags = []
                declaration.flags.append(word)
                continue
            bit = _BITS[word.key]
            if bit == s.REQUIRES_GUARD:
                declaration.guards = declaration.guards + self.guards()
            if bit & allowed:
                declaration.modifiers |= bit
            else:
                hint = needs(FALLOUT_4, self.dialect) if bit == s.NATIVE and what == "a script" else "Remove it."
                if what == "a variable" and word.key in ("auto", "autoreadonly"):
                    hint = "To make it a property, write Property before its name."
                self.reporter.error(word, "bad-flag", f"'{word.text}' is not allowed on {what}", hint)
        if self.token.kind != t.DOC:
            if t.OR <= self.token.kind <= t.MODULO and t.INTEGER <= self.peek(-1).kind <= t.TEXT:
                raise self.unexpected("the end of the line", "A value here is a single literal. Work it out in OnInit.")
            self.end_of_line()

    def documentation(self) -> str:
        """documentation = [ DOC NEWLINE ]"""
        if self.token.kind != t.DOC:
            return ""
        text = self.advance().text
        self.accept(t.NEWLINE)
        return text

    def declare(self, table: dict[str, _D], key: str, declaration: _D, what: str) -> None:
        earlier = table.get(key)
        if earlier is None:
            table[key] = declaration
        else:
            message = f"the {what} '{declaration.at.text}' is already declared on line {earlier.at.line}"
            self.reporter.error(declaration.at, "duplicate", message, "Remove or rename one of them.")

    def declaration(self, script: s.Script) -> None:
        """declaration = import | function | property | variable | state | struct | group | custom_event | guard"""
        kind = self.token.kind
        if self.at_function():
            self.function_into(script.functions)
        elif self.after_type() == t.PROPERTY:
            self.property(script)
        elif kind == t.NAME or kind == t.BUILTIN_TYPE:
            variable = self.variable(_ON_VARIABLE, "a variable")
            self.declare(script.variables, variable.at.key, variable, "variable")
        elif kind == t.STATE or (self.token.key == "auto" and self.peek(1).kind == t.STATE):
            self.state(script)
        elif self.accept(t.IMPORT):
            script.imports.append(self.expect(t.NAME, "the name of a script"))
            self.end_of_line()
        elif kind == t.STRUCT:
            self.struct(script)
        elif kind == t.GROUP:
            self.group(script)
        elif self.accept(t.CUSTOM_EVENT):
            event = s.Declaration(self.name())
            self.end_of_line()
            self.declare(script.custom_events, event.at.key, event, "custom event")
        elif self.accept(t.GUARD):
            guard = s.Declaration(self.name())
            self.flags(guard, s.PROTECTS_FUNCTION_LOGIC, "a guard")
            self.declare(script.declared_guards, guard.at.key, guard, "guard")
        elif kind == t.IF or kind == t.WHILE:
            self.unexpected("a declaration", "Statements belong inside a function or an event.")
            self.statement()
        else:
            raise self.unexpected("a declaration", "A script holds variables, properties, functions, events, states.")

    def variable(self, allowed: int, what: str) -> s.Variable:
        """variable = type NAME [ "=" constant ] flags"""
        if self.peek(1).kind in (t.ASSIGN, t.OPEN, t.DOT):
            raise self.unexpected("a declaration", "Statements belong inside a function or an event.")
        type_name = self.type_name()
        variable = s.Variable(self.name(), type_name, self.initial_value())
        self.flags(variable, allowed, what)
        return variable

    def initial_value(self) -> s.Literal | None:
        return self.constant(_CONSTANT) if self.accept(t.ASSIGN) else None

    def at_function(self) -> bool:
        return self.token.kind == t.FUNCTION or self.token.kind == t.EVENT or self.after_type() == t.FUNCTION

    def function_into(self, table: dict[str, s.Function]) -> None:
        function = self.function()
        if function is not None:
            self.declare(table, function.key(), function, "event" if function.is_event else "function")

    def function(self) -> s.Function | None:
        """function = [ type ] ( "Function" | "Event" ) signature documentation [ block ( "EndFunction" | "EndEvent" ) ]

        A native one has no body. None stands for one whose first line is wrong.
        """
        returns = None if self.token.kind == t.FUNCTION or self.token.kind == t.EVENT else self.type_name()
        first = self.position
        start = self.advance()
        function = s.Function(start, returns, start.kind == t.EVENT)
        is_readable = True
        try:
            self.signature(function)
        except BadLine:
            self.skip_line()
            is_readable = False
            if any(token.key == "native" for token in self.tokens[first : self.position]):
                function.modifiers |= s.NATIVE
        function.doc = self.documentation()
        if not function.modifiers & s.NATIVE:
            self.open_block(t.END_EVENT if function.is_event else t.END_FUNCTION)
            if self.bodies:
                function.body = self.block()
                self.close_block(start)
            else:
                self.skip_body()
        return function if is_readable else None

    def signature(self, function: s.Function) -> None:
        """signature = [ NAME "." ] NAME "(" [ parameter { "," parameter } ] ")" flags"""
        if function.is_event and self.token.kind == t.NAME and self.peek(1).kind == t.DOT:
            if not self.dialect.native_scripts:
                message = "an event cannot come from another script"
                raise self.mistake(self.token, "later-game", message, needs(FALLOUT_4, self.dialect))
            function.sender = self.advance()
            self.advance()
        function.at = self.name()
        self.expect(t.OPEN, "'('")
        while not self.accept(t.CLOSE):
            if function.parameters:
                self.expect(t.COMMA, "',' or ')'")
            type_name = self.type_name()
            function.parameters.append(s.Variable(self.name(), type_name, self.initial_value()))
        if function.is_event:
            self.flags(function, _ON_EVENT, "an event")
        else:
            self.flags(function, _ON_FUNCTION, "a function")

    def skip_body(self) -> None:
        """Pass over a body, whatever is wrong in it. Only an open comment, which hides declarations, is reported."""
        while not self.at_end_of_block():
            last = self.token
            while self.token.kind != t.NEWLINE:
                last = self.advance()
            self.advance()
            if last.kind == t.INVALID and self.token.kind == t.END_OF_FILE:
                self.reporter.error(last, "bad-token", last.text, last.key)
        self.awaited.pop()
        if self.token.kind == t.END_FUNCTION or self.token.kind == t.END_EVENT or self.at_misspelt_end():
            while self.advance().kind != t.NEWLINE:
                pass

    def property(self, script: s.Script) -> s.Property:
        """property = type "Property" NAME [ "=" constant ] flags documentation [ { function } "EndProperty" ]"""
        type_name = self.type_name()
        start = self.advance()
        try:
            member = s.Property(self.name(), type_name, self.initial_value())
            self.flags(member, _ON_PROPERTY, "a property")
        except BadLine:
            self.skip_line()
            self.documentation()
            member = s.Property(start, type_name, None)
            if self.at_accessor():
                self.accessors(member, start)
            return member
        member.doc = self.documentation()
        if not member.modifiers & (s.AUTO | s.AUTO_READ_ONLY):
            if self.at_accessor() or self.token.kind == t.END_PROPERTY or self.ends_as_property():
                self.accessors(member, start)
            else:
                hint = "Write Auto at the end of the line, or give it Get and Set functions and an EndProperty."
                self.reporter.error(member.at, "bad-property", f"the property '{member.at.text}' has no body", hint)
                member.modifiers |= s.AUTO
                member.flags = s.NO_TOKENS
        self.declare(script.properties, member.at.key, member, "property")
        return member

    def at_accessor(self) -> bool:
        if not self.at_function():
            return False
        ahead = 1
        while self.peek(ahead - 1).kind != t.FUNCTION and self.peek(ahead - 1).kind != t.EVENT:
            ahead += 1
        return self.peek(ahead).key in ("get", "set")

    def ends_as_property(self) -> bool:
        """Whether an `EndProperty` comes before the next property."""
        ahead = 0
        while self.peek(ahead).kind not in (t.END_PROPERTY, t.PROPERTY, t.END_OF_FILE):
            ahead += 1
        return self.peek(ahead).kind == t.END_PROPERTY

    def accessors(self, member: s.Property, start: Token) -> None:
        self.open_block(t.END_PROPERTY)
        functions: dict[str, s.Function] = {}
        errors = len(self.reporter.errors)
        is_closed = self.ends_as_property()
        while self.at_function() and (is_closed or self.at_accessor()):
            self.function_into(functions)
        hint = "A property has a function called Get, one called Set, or both."
        if not functions and errors == len(self.reporter.errors):
            self.reporter.error(member.at, "bad-property", f"the property '{member.at.text}' has no functions", hint)
        member.getter = functions.pop("get", None)
        member.setter = functions.pop("set", None)
        for other in functions.values():
            self.reporter.error(other.at, "bad-property", f"'{other.at.text}' does not belong in a property", hint)
        self.close_block(start)

    def block_header(self, declaration: s.Declaration, what: str) -> bool:
        """The name and flags of a state, struct or group. False if they are wrong."""
        try:
            declaration.at = self.name()
            self.flags(declaration, 0, what)
        except BadLine:
            self.skip_line()
            return False
        return True

    def misplaced(self, end: int, wanted: str) -> bool:
        """Report and skip a line that does not belong in this block. False if the block's end must be missing."""
        opener = t.STATE if end == t.END_STATE else t.STRUCT if end == t.END_STRUCT else t.GROUP
        ahead = 0
        while self.peek(ahead).kind not in (end, opener, t.END_OF_FILE):
            ahead += 1
        if self.peek(ahead).kind != end:
            return False
        self.unexpected(wanted)
        self.skip_line()
        return True

    def state(self, script: s.Script) -> None:
        """state = [ "Auto" ] "State" NAME NEWLINE { function } "EndState" """
        is_auto = self.accept(t.MODIFIER)
        start = self.advance()
        state = s.State(start)
        if self.block_header(state, "a state"):
            # A state may be written in several parts.
            state = script.states.setdefault(state.at.key, state)
        if is_auto:
            state.modifiers |= s.AUTO
        self.open_block(t.END_STATE)
        while self.token.kind != t.END_STATE:
            if self.at_function():
                self.function_into(state.functions)
            elif not self.misplaced(t.END_STATE, "a function, an event or 'EndState'"):
                break
        self.close_block(start)

    def struct(self, script: s.Script) -> None:
        """struct = "Struct" NAME NEWLINE { variable documentation } "EndStruct" """
        start = self.advance()
        record = s.Struct(start)
        if self.block_header(record, "a struct"):
            self.declare(script.structs, record.at.key, record, "struct")
        self.open_block(t.END_STRUCT)
        while self.token.kind != t.END_STRUCT:
            if self.after_type() == t.NAME:
                try:
                    member = self.variable(s.CONST, "a member of a struct")
                    member.doc = self.documentation()
                    self.declare(record.members, member.at.key, member, "member")
                except BadLine:
                    self.skip_line()
                    self.documentation()
            elif not self.misplaced(t.END_STRUCT, "a member or 'EndStruct'"):
                break
        self.close_block(start)

    def group(self, script: s.Script) -> None:
        """group = "Group" NAME flags documentation { property } "EndGroup" """
        start = self.advance()
        group = s.Group(start)
        if self.block_header(group, "a group"):
            group = script.groups.setdefault(group.at.key, group)
        group.doc = self.documentation() or group.doc
        self.open_block(t.END_GROUP)
        while self.token.kind != t.END_GROUP:
            if self.after_type() == t.PROPERTY:
                group.properties.append(self.property(script))
            elif not self.misplaced(t.END_GROUP, "a property or 'EndGroup'"):
                break
        self.close_block(start)
