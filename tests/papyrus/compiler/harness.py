"""Compiles one script, called Test, against a small world of other scripts."""

import textwrap

from modbuild.files.disk import Disk
from modbuild.papyrus.compiler.driver import Target, compile_script
from modbuild.papyrus.flags import standard_flags
from modbuild.papyrus.job import FolderImports
from modbuild.papyrus.library import Library
from modbuild.papyrus.pex.reader import read_pex

EVERY_GAME = {
    "Form": """
        ScriptName Form {native}
        Event OnUpdate()
        EndEvent
        Event OnHit(Form attacker)
        EndEvent
        """,
    "Actor": """
        ScriptName Actor extends Form {native}
        Int Property Health Auto
        Int Property Limbs = 4 AutoReadOnly
        Int secret
        Int Property Age
            Int Function Get() Native
        EndProperty
        Int Property Orders
            Function Set(Int value) Native
        EndProperty
        Int Function Give(Form item, Int count = 1, Bool silent = False) Native
        Function Wave() Native
        Actor Function Player() Global Native
        State Asleep
        EndState
        """,
    "Weapon": "ScriptName Weapon extends Form",
    "Log": """
        ScriptName Log {native}
        Int Function Number(Int value) Global Native
        Float Function Real(Float value) Global Native
        Bool Function Truth(Bool value) Global Native
        String Function Text(String value) Global Native
        Function Mix(Float first, Int second) Global Native
        """,
    "Diary": "ScriptName Diary {native}\nInt Function Number(Int value) Global Native",
    "BadBody": "ScriptName BadBody\nInt Function Count(Int n = 2) Global\nIf ) 'what\nEndFunction",
    "BadHeader": "ScriptName BadHeader\nInt Property\n",
    "Misnamed": "ScriptName Elsewhere",
    "Hen": "ScriptName Hen extends Egg",
    "Egg": "ScriptName Egg extends Hen",
}
FROM_FALLOUT_4 = {
    "ScriptObject": """
        ScriptName ScriptObject Native
        String Function GetState() Native
        Function GotoState(String name) Native
        Function RegisterForCustomEvent(ScriptObject sender, CustomEventName name) Native
        Function RegisterForRemoteEvent(ScriptObject sender, ScriptEventName name) Native
        Function SendCustomEvent(CustomEventName name, Var[] arguments = None) Native
        """,
    "Debug": "ScriptName Debug Native DebugOnly\nBool Function Trace(String text) Global Native",
    "Shop/Till": """
        ScriptName Shop:Till extends Form Native
        Struct Coin
            Int worth
            Int year = 1 Const
        EndStruct
        CustomEvent Opened
        Int Property Float_ = 5 Auto Const
        Function Audit() Global Native BetaOnly
        """,
    "Shop/Log": "ScriptName Shop:Log",
}
STARFIELD_ONLY = {
    "Bank/Vault": """
        ScriptName Bank:Vault Native
        Guard Door
        Int Property Gold Auto RequiresGuard(Door)
        Function Mine() Native Private
        Function Family() Native Protected
        Function Staff() Native Internal
        Function Alone() Native SelfOnly
        """,
}
WORLDS = {
    "sse": EVERY_GAME,
    "fo4": EVERY_GAME | FROM_FALLOUT_4,
    "starfield": EVERY_GAME | FROM_FALLOUT_4 | STARFIELD_ONLY,
}


class Papyrus:
    def __init__(self, root):
        self.root = root
        self.disk = Disk()
        for game, scripts in WORLDS.items():
            for name, text in scripts.items():
                path = root / game / f"{name}.psc"
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text.format(native="" if game == "sse" else "Native").lstrip())

    def compile(self, source, game="sse", *, name="Test", flags=None, optimize=False, release=False, final=False):
        data = source if isinstance(source, bytes) else textwrap.dedent(source).encode()
        target = Target(game, flags or standard_flags(game), optimize, release, final)
        imports = FolderImports(Library((str(self.root / game),), game, self.disk))
        return compile_script(data, str(self.root / "Test.psc"), name, target, imports)

    def pex(self, source, game="sse", **options):
        result = self.compile(source, game, **options)
        assert result.pex is not None, [found.one_line() for found in result.diagnostics]
        return result.pex

    def script(self, source, game="sse", **options):
        """The compiled object."""
        return read_pex(self.pex(source, game, **options), "Test.pex").objects[0]


def in_function(statements, declarations=""):
    """A script whose function `Run` holds the statements. Here ` | ` stands for a line end."""
    text = f"ScriptName Test extends Actor | {declarations} | Function Run() | {statements} | EndFunction"
    return text.replace(" | ", "\n")


def function_of(script, name="Run", state=""):
    [found] = [f for s in script.states if s.name == state for f in s.functions if f.name == name]
    return found
