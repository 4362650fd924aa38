"""Each rule of the language: a wrong script, and the one line that is blamed, which starts with `>`.

In the tables ` | ` stands for a line end.
"""

import pytest

from tests.papyrus.compiler.harness import in_function

MEMBERS = "Int total | Actor who | Weapon sword | Int[] list | String word | Bool flag | Float real"

STATEMENTS = [
    ("bad-token", '>word = "open', "never closed"),
    ("bad-token", r'>word = "C:\Mods"', "unknown escape"),
    ("bad-token", ">word = 'a'", "double quotes"),
    ("bad-token", ">word = \u201ca\u201d", "curly quote"),
    ("bad-token", ">total =\u00a01", "no-break space"),
    ("bad-token", ">flag = flag & flag", "&&"),
    ("bad-token", ">total = 1 + \\ ; two | 2", "not even a comment"),
    ("bad-number", ">total = " + "9" * 200, "too many digits"),
    ("bad-number", ">real = " + "9" * 50 + ".0", "too large"),
    ("syntax", ">total = ", "expected a value"),
    ("syntax", ">total = (1 + 2", "')'"),
    ("syntax", ">total = list[1", "']'"),
    ("syntax", ">total = 1 2", "end of the line"),
    ("syntax", ">total = 1 // one", "semicolon"),
    ("syntax", ">who.Give(who 1)", "','"),
    ("syntax", ">If total = 1 | EndIf", "=="),
    ("syntax", ">Int While = 1", "keyword"),
    ("syntax", ">list = new Int[]", "needs a size"),
    ("syntax", ">EndIf", "no open block"),
    ("syntax", "If flag | >Else If flag | EndIf", "ElseIf"),
    ("syntax", "If flag | Else | >ElseIf flag | EndIf", "last branch"),
    ("syntax", "If flag | >EndWhile", "'EndIf' to close"),
    ("syntax", "While flag | >End While", "'EndWhile' to close"),
    ("syntax", "total = 1 | >{Not here.}", "comment starts with ;"),
    ("undefined-name", ">total = totl", "Did you mean 'total'?"),
    ("undefined-name", ">xyzzy = 1", "not defined"),
    ("undefined-name", ">xyzzy.Health = 1", "not defined"),
    ("undefined-name", ">swrd.OnUpdate()", "Did you mean 'sword'?"),
    ("undefined-name", "If flag | Int inner = 1 | EndIf | >total = inner", "end of its block"),
    ("undefined-name", ">total = later | Int later = 1", "Move it up"),
    ("undefined-name", ">total = Wave", "Wave()"),
    ("undefined-name", ">total = secret", "not defined"),
    ("undefined-name", ">total = Actor.Health", "not an object"),
    ("unknown-script", ">Wepon spare", "Did you mean 'Weapon'?"),
    ("unknown-script", ">Utility.Wait(1)", "ships with the game"),
    ("unknown-script", ">flag = who as Xyzzy", "searched: "),
    ("bad-import", ">BadHeader other", "Mend line 2 of"),
    ("bad-import", ">Misnamed other", "calls itself 'Elsewhere'"),
    ("unknown-function", ">Wav()", "Did you mean 'Wave'?"),
    ("unknown-function", ">sword.Wave()", "Weapon has no function"),
    ("unknown-function", ">Log.Numbr(1)", "Did you mean 'Number'?"),
    ("unknown-function", ">Parent.Xyzzy()", "Actor has no function"),
    ("unknown-function", ">total.Wave()", "Int has no function"),
    ("unknown-function", ">list.Xyzzy()", "An array has Length, Find"),
    ("unknown-member", ">total = who.Helth", "Did you mean 'Health'?"),
    ("unknown-member", ">total = who.secret", "variables are private"),
    ("unknown-member", ">total = who.Give", "It is a function"),
    ("unknown-member", ">total = word.Length", "String has no property"),
    ("not-global", ">Actor.Wave()", "variable or property of type Actor"),
    ("not-global", ">who.Player()", "Actor.Player("),
    ("bad-parent", ">who = Parent", "Use Self"),
    ("bad-arguments", ">Give()", "Int Function Give(Form item, Int count = 1, Bool silent = False)"),
    ("bad-arguments", ">Give(who, 1, True, 2)", "too many"),
    ("bad-arguments", ">Give(who, amount = 1)", "no parameter called 'amount'"),
    ("bad-arguments", ">Give(who, item = who)", "given twice"),
    ("bad-arguments", ">Give(item = who, 1)", "after one with a name"),
    ("bad-arguments", ">list.Find()", "needs an argument"),
    ("type-mismatch", ">Give(who, 1.5)", "'count' must be Int, not Float"),
    ("type-mismatch", "Give(who, \\ | >word)", "'count' must be Int"),
    ("type-mismatch", ">list.Find(who)", "must be Int"),
    ("type-mismatch", ">total = 1.5", "as Int"),
    ("type-mismatch", ">total = flag", "not Bool"),
    ("type-mismatch", ">total += 1.5", "not Float"),
    ("type-mismatch", ">total = None", "not None"),
    ("type-mismatch", '>real = "1"', "not String"),
    ("type-mismatch", ">Int n = word", "not String"),
    ("type-mismatch", ">who = sword as Form", "as Actor"),
    ("type-mismatch", ">Form[] forms = new Actor[1]", "not Actor[]"),
    ("type-mismatch", ">list[0] = who", "the element"),
    ("type-mismatch", ">total = list[0.5]", "an index"),
    ("type-mismatch", '>list = new Int["3"]', "size of an array"),
    ("type-mismatch", ">Return 1", "no return type"),
    ("bad-cast", ">sword = who as Weapon", "Neither extends the other"),
    ("bad-cast", ">total = who as Int", "cannot be cast"),
    ("bad-cast", ">who = total as Actor", "cannot be cast"),
    ("bad-operands", ">real = real % 2", "two Ints"),
    ("bad-operands", ">total = who + 1", "Actor and Int"),
    ("bad-operands", ">word = word - word", "String and String"),
    ("bad-operands", ">word = -word", "'-' cannot"),
    ("bad-operands", ">flag = who == sword", "cannot be compared"),
    ("bad-operands", ">flag = who < who", "have an order"),
    ("bad-operands", ">total = total[0]", "not an array"),
    ("bad-new", ">who = new Actor", "not a struct"),
    ("bad-new", ">list = new Int[129]", "at most 128"),
    ("read-only", ">Limbs = 3", "AutoReadOnly"),
    ("read-only", ">who.Age += 1", "no Set function"),
    ("read-only", ">list.Length = 3", "length of an array"),
    ("read-only", ">Self = None", "script itself"),
    ("read-only", ">Give(who) = 3", "only a variable"),
    ("write-only", ">total = who.Orders", "no Get function"),
    ("duplicate", "Int n | >Float n", "already declared on line"),
    ("duplicate", "Int n | If flag | >Int n | EndIf", "already declared on line"),
    ("duplicate", ">Int total", "variable or property of the script"),
]
SKYRIM_STATEMENTS = [
    ("syntax", ">total = total -1", "space after the minus"),
    ("syntax", ">flag = who is Actor", "needs Fallout 4"),
    ("syntax", ">Int n = 1 Const", "needs Fallout 4"),
    ("unknown-script", ">Var anything", "needs Fallout 4"),
    ("unknown-script", ">Shop:Till till", "needs Fallout 4"),
    ("later-game", ">list[0] += 1", "needs Fallout 4"),
    ("later-game", ">list = new Int[total]", "needs Fallout 4"),
    ("later-game", ">list.Add(1)", "needs Fallout 4"),
    ("bad-cast", ">flag = list as Float[]", "needs Fallout 4"),
]
FALLOUT_4_STATEMENTS = [
    ("no-value", ">flag = Wave()", "returns nothing"),
    ("no-value", ">flag = list.Clear()", "returns nothing"),
    ("bad-const", ">Int n Const", "needs a value"),
    ("read-only", "Int n = 1 Const | >n = 2", "Const"),
    ("read-only", "Shop:Till till | >till.Float_ = 2", "Const"),
    ("read-only", "Shop:Till:Coin coin | >coin.year = 2", "Const"),
    ("unknown-member", "Shop:Till:Coin coin | >coin.wort = 2", "Did you mean 'worth'?"),
    ("unknown-member", 'Shop:Till:Coin[] coins | >coins.FindStruct("wort", 1)', "Did you mean 'worth'?"),
    ("type-mismatch", 'Shop:Till:Coin[] coins | >coins.FindStruct("worth", who)', "must be Int"),
    ("bad-arguments", "Shop:Till:Coin[] coins | >coins.FindStruct(word, 1)", "in quotes"),
    ("type-mismatch", ">Var anything = list", "must be Var"),
    ("type-mismatch", "Var anything | >total = anything", "as Int"),
    ("bad-cast", ">flag = list as Actor[]", "cannot be cast"),
    ("unknown-script", ">Shop:Til till", "Did you mean 'Till'?"),
    ("unknown-event", 'Shop:Till till | >RegisterForCustomEvent(till, "Opend")', "Did you mean 'Opened'?"),
    ("unknown-event", '>RegisterForRemoteEvent(who, "Wave")', "has no event"),
    ("unknown-event", '>SendCustomEvent("Opened")', "Test has no custom event"),
    ("bad-arguments", ">SendCustomEvent(word)", "in quotes"),
    ("later-game", 'Shop:Till:Coin[] coins | >coins.GetAllMatchingStructs("worth", 1)', "needs Starfield"),
]
STARFIELD_STATEMENTS = [
    ("unknown-guard", ">LockGuard Gate | EndLockGuard", "Add: Guard Gate"),
    ("unknown-guard", ">TryLockGuard Gate | EndTryLockGuard", "unknown guard"),
    ("syntax", ">LockGuard | EndLockGuard", "name of a guard"),
    ("guard-not-held", "Bank:Vault vault | >total = vault.Gold", "Only its own script"),
    ("no-access", "Bank:Vault vault | >vault.Mine()", "Private"),
    ("no-access", "Bank:Vault vault | >vault.Family()", "Protected"),
    ("no-access", "Bank:Vault vault | >vault.Staff()", "Internal"),
    ("no-access", "Bank:Vault vault | >vault.Alone()", "SelfOnly"),
]

GETTER = "Int Function Get() | Return 1 | EndFunction"
DECLARATIONS = [
    ("syntax", ">total = 1", "inside a function"),
    ("syntax", ">If True | EndIf", "inside a function"),
    ("syntax", ">EndFunction", "expected a declaration"),
    ("syntax", ">Int n = 1 + 1", "end of the line"),
    ("syntax", ">Int n = Limbs", "a constant"),
    ("syntax", ">Int n = -True", "a number"),
    ("syntax", "Int n | >{Variables have none.}", "documentation"),
    ("syntax", ">Function Run(Int) | EndFunction", "a name"),
    ("syntax", "Function Run() | >Function Walk() | EndFunction", "'EndFunction' to close"),
    ("syntax", "Event OnUpdate() | >EndFunction", "'EndEvent' to close"),
    ("syntax", "State Busy | >Int n | EndState", "a function, an event"),
    ("syntax", ">State Busy", "'EndState' to close"),
    ("bad-token", "Int n | >;/ open", "never closed"),
    ("bad-token", "Int Property N Auto | >{open", "never closed"),
    ("unknown-script", ">Import Xyzzy", "unknown script"),
    ("unknown-script", ">Xyzzy Function Make() | EndFunction", "unknown script"),
    ("ambiguous", "Import Log | Import Diary | Function Run() | >Number(1) | EndFunction", "Log.Number("),
    ("duplicate", "Int n | >Int N", "already declared on line"),
    ("duplicate", "Int Property N Auto | >Int Property N Auto", "already declared"),
    ("duplicate", "Function Run() | EndFunction | >Function Run() | EndFunction", "already declared"),
    ("duplicate", ">Function Run(Int n, Int n) | EndFunction", "already declared"),
    ("duplicate", "Auto State A | EndState | >Auto State B | EndState", "already the Auto state"),
    ("type-mismatch", '>Int n = "1"', "must be Int"),
    ("type-mismatch", ">Actor Property Who = 1 Auto", "must be Actor"),
    ("type-mismatch", ">Int Property N = 1.5 AutoReadOnly", "must be Int"),
    ("type-mismatch", ">Function Run(Int n = 1.5) | EndFunction", "must be Int"),
    ("type-mismatch", "Int Function Run() | >Return 1.5 | EndFunction", "what 'Run' returns"),
    ("type-mismatch", "Int Function Run() | >Return | EndFunction", "has no value"),
    ("bad-flag", ">Int Property N Auto Hiden", "Did you mean 'Hidden'?"),
    ("bad-flag", ">Int n Hidden", "allows it on a script or a property"),
    ("bad-flag", ">Int n Global", "not allowed on a variable"),
    ("bad-flag", ">Event OnUpdate() Global | EndEvent", "not allowed on an event"),
    ("bad-flag", "State Busy | >Function Run() Global | EndFunction | EndState", "cannot be in a state"),
    ("bad-property", ">Int Property N", "Write Auto"),
    ("bad-property", ">Int Property N | EndProperty", "no functions"),
    ("bad-property", ">Int Property N AutoReadOnly", "needs a value"),
    ("bad-property", ">Int Property N = 1 Auto AutoReadOnly", "both"),
    ("bad-property", f">Int Property N = 1 | {GETTER} | EndProperty", "must be Auto"),
    ("bad-property", f"Float Property N | >{GETTER} | EndProperty", "Float Function Get()"),
    ("bad-property", "Int Property N | >Function Set() | EndFunction | EndProperty", "Function Set(Int value)"),
    ("bad-property", f"Int Property N | {GETTER} | >Function Run() | EndFunction | EndProperty", "does not belong"),
    ("bad-override", ">Int Function Wave() | EndFunction", "declared as: Function Wave()"),
    ("bad-override", ">Event OnHit(Actor attacker) | EndEvent", "Event OnHit(Form attacker)"),
    ("bad-override", ">Event OnHit() | EndEvent", "does not match"),
    ("bad-override", "State Busy | >Function Xyzzy() | EndFunction | EndState", "not declared in the empty state"),
    (
        "bad-override",
        "Function Run() | EndFunction | State Busy | >Function Run(Int n) | EndFunction | EndState",
        "in the empty state",
    ),
    ("no-self", "Function Run() Global | >Log.Text(Self) | EndFunction", "global function"),
    ("no-self", "Function Run() Global | >Health = 1 | EndFunction", "global function"),
    ("no-self", "Function Run() Global | >Parent.Wave() | EndFunction", "global function"),
    ("no-self", "Int n | Function Run() Global | >n = 1 | EndFunction", "global function"),
    ("no-self", "Function Run() Global | >Wave() | EndFunction", "global function"),
]
SKYRIM_DECLARATIONS = [
    ("duplicate", ">Function GotoState(String name) | EndFunction", "supplied to every script"),
    ("later-game", ">Event Actor.OnUpdate(Actor sender) | EndEvent", "needs Fallout 4"),
    ("bad-flag", ">Int Property N Auto Const", "needs Fallout 4"),
    ("bad-flag", ">Int Property N Auto Mandatory", "needs Fallout 4"),
    ("unknown-script", ">CustomEvent Opened", "needs Fallout 4"),
]
FALLOUT_4_DECLARATIONS = [
    ("bad-flag", ">Function Run() Native", "Add Native"),
    ("bad-flag", ">Function Run() Private | EndFunction", "needs Starfield"),
    ("unknown-event", ">Event OnUpdat() | EndEvent", "Did you mean 'OnUpdate'?"),
    ("unknown-event", ">Event Actor.OnXyzzy(Actor sender) | EndEvent", "has no event"),
    ("unknown-script", ">Event Xyzzy.OnUpdate(Actor sender) | EndEvent", "unknown script"),
    ("bad-override", ">Event Actor.OnHit(Form attacker) | EndEvent", "(Actor akSender, Form attacker)"),
    ("bad-override", ">Event Shop:Till.Opened(Shop:Till sender) | EndEvent", "Var[] akArgs"),
    ("bad-struct", ">Struct Point | EndStruct", "no members"),
    ("bad-struct", "Struct Point | >Int[] all | EndStruct", "cannot hold"),
    ("bad-struct", "Struct Point | >Var any | EndStruct", "cannot hold"),
    ("bad-struct", "Struct Point | >Point next | EndStruct", "cannot hold"),
    ("duplicate", "Struct Point | Int x | >Int x | EndStruct", "already declared"),
    ("duplicate", "CustomEvent Rang | >CustomEvent Rang", "already declared"),
    ("syntax", "Group Stats | >Int n | EndGroup", "a property or 'EndGroup'"),
    ("syntax", "Struct Point | Int x | >Import Log | EndStruct", "a member or 'EndStruct'"),
    ("read-only", "Int n = 1 Const | Function Run() | >n = 2 | EndFunction", "Const"),
]
STARFIELD_DECLARATIONS = [
    ("unknown-guard", ">Int n RequiresGuard(Gate)", "unknown guard"),
    ("unknown-guard", ">Function Run() RequiresGuard(Gate) | EndFunction", "unknown guard"),
    ("duplicate", "Guard Gate | >Guard Gate", "already declared"),
    ("guard-not-held", "Guard Gate | Int n RequiresGuard(Gate) | Function Run() | >n = 1 | EndFunction", "LockGuard"),
    (
        "guard-not-held",
        "Guard Gate | Function Run() RequiresGuard(Gate) | EndFunction | Function Walk() | >Run() | EndFunction",
        "requires the guard 'Gate'",
    ),
    (
        "guard-not-held",
        "Guard Gate | Int n RequiresGuard(Gate) | Function Run() | TryLockGuard Gate | n = 1 | Else | >n = 2"
        " | EndTryLockGuard | EndFunction",
        "requires the guard",
    ),
    ("no-self", "Guard Gate | Function Run() Global | >LockGuard Gate | EndLockGuard | EndFunction", "lock a guard"),
]

SCRIPTS = [
    ("sse", "syntax", ">Int n", "ScriptName Till extends Quest"),
    ("sse", "syntax", ">", "'ScriptName'"),
    ("sse", "name-mismatch", "; first | >ScriptName Other", "rename the file to Other.psc"),
    ("sse", "name-mismatch", ">ScriptName Shop:Test", "needs Fallout 4"),
    ("sse", "unknown-script", ">ScriptName Test extends Quest | Function Run() | Stop() | EndFunction", "--game-dir"),
    ("sse", "inheritance-cycle", ">ScriptName Test extends Test", "Test extends Test"),
    ("sse", "inheritance-cycle", ">ScriptName Test extends Hen", "Hen extends Egg extends Hen"),
    ("sse", "bad-flag", ">ScriptName Test Native", "needs Fallout 4"),
    ("sse", "bad-parent", "ScriptName Test | Function Run() | >Parent.Run() | EndFunction", "no Parent"),
    ("fo4", "bad-const", "ScriptName Test Const | >Int n", "must be Const"),
    ("fo4", "bad-const", "ScriptName Test Const | >Int Property N Auto", "must be Const"),
]


def cases():
    tables = [
        (("sse", "fo4", "starfield"), STATEMENTS, DECLARATIONS),
        (("sse",), SKYRIM_STATEMENTS, SKYRIM_DECLARATIONS),
        (("fo4",), FALLOUT_4_STATEMENTS, FALLOUT_4_DECLARATIONS),
        (("starfield",), STARFIELD_STATEMENTS, STARFIELD_DECLARATIONS),
    ]
    for games, statements, declarations in tables:
        for code, text, said in statements:
            yield pytest.param(games, code, in_function(text, MEMBERS), said, id=f"{code}: {text[:50]}")
        for code, text, said in declarations:
            yield pytest.param(games, code, f"ScriptName Test extends Actor | {text}", said, id=f"{code}: {text[:50]}")
    for game, code, text, said in SCRIPTS:
        yield pytest.param([game], code, text, said, id=f"{code}: {text[:50]}")


@pytest.mark.parametrize(("games", "code", "text", "said"), list(cases()))
def test_a_wrong_script_is_refused_on_the_line_at_fault(papyrus, games, code, text, said):
    lines = text.replace(" | ", "\n").split("\n")
    [blamed] = [number for number, line in enumerate(lines, 1) if line.startswith(">")]
    for game in games:
        result = papyrus.compile("\n".join(line.removeprefix(">") for line in lines), game)
        assert result.pex is None
        assert [(found.line, found.severity, found.code) for found in result.diagnostics] == [(blamed, "error", code)]
        assert said in result.diagnostics[0].one_line()


ACCEPTED = [
    ("sse", in_function("total == 1", MEMBERS)),
    ("sse", in_function("Return Wave()")),
    ("sse", in_function("If Wave() | who = Wave() | EndIf", MEMBERS)),
    ("sse", in_function('flag = word < "b" && real == True', MEMBERS)),
    ("sse", in_function("Int continue = 01 | Int break = 0x80000000 | Int switch | Int Const | Int Is | Int Var")),
    ("sse", in_function("If flag | Int n | EndIf | Int n", MEMBERS)),
    ("sse", in_function("Int Wave = 1 | Wave()")),
    ("sse", in_function("Int Health = BadBody.Count()")),
    ("sse", in_function("Int n = Number(1)", "Import Log | Import Log")),
    ("sse", in_function("Gold = 1", "Float Gold | Int Property Gold Auto")),
    ("sse", in_function("", "Int Function Count(Int a = 1, Int b) | EndFunction | Event OnNew() | EndEvent")),
    ("sse", in_function("", "Float Property F = 3 AutoReadOnly | String Property S = 1 AutoReadOnly")),
    ("sse", in_function("", "Function Run2() Global | Run3() | EndFunction | Function Run3() Global Native")),
    ("sse", "scriptname TEST ;/ a | b /; hidden | INT FUNCTION f() | RETURN 1 + \\ | 2 | ENDFUNCTION"),
    ("fo4", in_function("total = total -1 | total = total-1 | list[0] += 1 | list = new Int[total]", MEMBERS)),
    ("fo4", in_function("Weapon Weapon | Actor = Actor.Player()", "Actor Property Actor Auto")),
    ("fo4", in_function("Var[] all | Int[] some = all as Int[]", "Function Take(Var any = None) | EndFunction")),
    ("fo4", in_function("Coin coin = new Coin | Audit()", "Import Shop:Till")),
    ("fo4", in_function("Till:Coin coin | Till till", "Import Shop")),
    ("fo4", in_function("Int Guard | Int Private")),
    ("starfield", "ScriptName Test extends Bank:Vault | Function Run() | Family() | Alone() | EndFunction"),
    ("starfield", "ScriptName Test extends Bank:Vault | Function Run() RequiresGuard(Door) | Gold = 1 | EndFunction"),
]


@pytest.mark.parametrize(("game", "text"), ACCEPTED)
def test_oddities_that_real_scripts_rely_on_are_accepted(papyrus, game, text):
    assert papyrus.script(text.replace(" | ", "\n"), game).name.lower() == "test"


def test_three_mistakes_give_three_errors(papyrus):
    result = papyrus.compile("""\
        ScriptName Test extends Actor
        Int Property Gold = Auto
        Function Run(Int n)
            If n = 1
                Gold += 1
            EndIf
            Wave(n)
            Gold -= n
        EndFunction
        """)
    assert [(found.line, found.column) for found in result.diagnostics] == [(2, 21), (4, 10), (7, 10)]


def test_a_column_counts_characters_not_bytes(papyrus):
    [found] = papyrus.compile(in_function('Log.Text("\u00e9\u00e9" + nope)')).diagnostics
    assert found.column == len('Log.Text("ee" + ') + 1


def test_a_full_name_beats_a_neighbour(papyrus):
    text = "ScriptName Shop:Test\nTill cash\nLog book\n"
    assert [v.type for v in papyrus.script(text, "fo4", name="Shop:Test").variables] == ["Shop:Till", "Log"]
