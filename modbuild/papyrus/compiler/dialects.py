"""How the games' languages differ: one row for each."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.pex import model

_SKYRIM_WORDS: Final = {
    **dict.fromkeys(("bool", "float", "int", "string"), t.BUILTIN_TYPE),
    **dict.fromkeys(("auto", "autoreadonly", "global", "native"), t.MODIFIER),
    "as": t.AS,
    "else": t.ELSE,
    "elseif": t.ELSE_IF,
    "endevent": t.END_EVENT,
    "endfunction": t.END_FUNCTION,
    "endif": t.END_IF,
    "endproperty": t.END_PROPERTY,
    "endstate": t.END_STATE,
    "endwhile": t.END_WHILE,
    "event": t.EVENT,
    "extends": t.EXTENDS,
    "false": t.FALSE,
    "function": t.FUNCTION,
    "if": t.IF,
    "import": t.IMPORT,
    "length": t.LENGTH,
    "new": t.NEW,
    "none": t.NONE,
    "property": t.PROPERTY,
    "return": t.RETURN,
    "scriptname": t.SCRIPT_NAME,
    "state": t.STATE,
    "true": t.TRUE,
    "while": t.WHILE,
}
_FALLOUT_4_WORDS: Final = {
    **_SKYRIM_WORDS,
    **dict.fromkeys(("var", "customeventname", "scripteventname", "structvarname"), t.BUILTIN_TYPE),
    **dict.fromkeys(("betaonly", "const", "debugonly"), t.MODIFIER),
    "customevent": t.CUSTOM_EVENT,
    "endgroup": t.END_GROUP,
    "endstruct": t.END_STRUCT,
    "group": t.GROUP,
    "is": t.IS,
    "struct": t.STRUCT,
}
_STARFIELD_WORDS: Final = {
    **_FALLOUT_4_WORDS,
    **dict.fromkeys(("internal", "private", "protected", "selfonly"), t.MODIFIER),
    **dict.fromkeys(("protectsfunctionlogic", "requiresguard"), t.MODIFIER),
    "elsetrylockguard": t.ELSE_TRY_LOCK,
    "endlockguard": t.END_LOCK,
    "endtrylockguard": t.END_TRY_LOCK,
    "guard": t.GUARD,
    "lockguard": t.LOCK,
    "trylockguard": t.TRY_LOCK,
}


class Dialect:
    def __init__(
        self,
        title: str,
        keywords: dict[str, int],
        layout: model.Layout,
        *,
        root: str,
        void_local: str,
        namespaces: bool,
        native_scripts: bool,
        growing_arrays: bool,
        signed_literals: bool,
        void_is_none: bool,
        resets_locals: bool,
        defers_casts: bool,
    ) -> None:
        self.title = title
        self.keywords = keywords
        self.layout = layout
        """It also decides which functions an array has: those whose opcodes exist."""
        self.root = root
        """The parent of a script that names none. Without one, the compiler itself supplies the state functions."""
        self.void_local = void_local
        """Where a call that returns nothing puts it."""
        self.namespaces = namespaces
        self.native_scripts = native_scripts
        """Native functions and new events belong to scripts that are marked `Native`."""
        self.growing_arrays = growing_arrays
        """`new` takes any size, an element takes `+=`, and one array type can be cast to another."""
        self.signed_literals = signed_literals
        """`-1` is one token, so `n -1` is not a subtraction."""
        self.void_is_none = void_is_none
        """A call that returns nothing may be used as if it returned None."""
        self.resets_locals = resets_locals
        """`Int n` assigns 0 each time that it is reached."""
        self.defers_casts = defers_casts
        """Operands are converted once all have been evaluated, not each in its turn."""


SKYRIM: Final = Dialect(
    "Skyrim",
    _SKYRIM_WORDS,
    model.SKYRIM_LAYOUT,
    root="",
    void_local="::NoneVar",
    namespaces=False,
    native_scripts=False,
    growing_arrays=False,
    signed_literals=True,
    void_is_none=True,
    resets_locals=False,
    defers_casts=True,
)
FALLOUT_4: Final = Dialect(
    "Fallout 4",
    _FALLOUT_4_WORDS,
    model.FALLOUT_4_LAYOUT,
    root="ScriptObject",
    void_local="::nonevar",
    namespaces=True,
    native_scripts=True,
    growing_arrays=True,
    signed_literals=False,
    void_is_none=False,
    resets_locals=True,
    defers_casts=False,
)
STARFIELD: Final = Dialect(
    "Starfield",
    _STARFIELD_WORDS,
    model.STARFIELD_LAYOUT,
    root="ScriptObject",
    void_local="::nonevar",
    namespaces=True,
    native_scripts=True,
    growing_arrays=True,
    signed_literals=False,
    void_is_none=False,
    resets_locals=True,
    defers_casts=False,
)
DIALECTS: Final = {"skyrim": SKYRIM, "sse": SKYRIM, "fo4": FALLOUT_4, "starfield": STARFIELD}


def needs(later: Dialect, dialect: Dialect) -> str:
    """The hint for something that only a later game has."""
    option = next(name for name, row in DIALECTS.items() if row is later)
    return f"This needs {later.title}, and the project is for {dialect.title}. If that is wrong, pass --game {option}."


def later_keyword(key: str, dialect: Dialect) -> str:
    """The hint for a word that is a keyword only in a later game, or ""."""
    if key not in dialect.keywords:
        for later in (FALLOUT_4, STARFIELD):
            if key in later.keywords:
                return needs(later, dialect)
    return ""
