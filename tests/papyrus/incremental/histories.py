"""A project whose scripts have slots. An edit fills a slot another way, or adds or removes a file.

Most slots change an interface in a way that alters, or breaks, some other script's code.
"""

import os
import re

PROJECT = """<PapyrusProject Game="GAME" Output="Scripts" Flags="My.flg" Optimize="<<false|true>>" MODES>
<Imports><<<Import>First</Import><Import>Base</Import>|<Import>Base</Import><Import>First</Import>>></Imports>
<Folders><Folder>Source</Folder></Folders></PapyrusProject>"""

TOOLS = """ScriptName Tools NATIVE
<<Int|Float>> Function Count(<<Int|Float>> n = <<1|2|3>>) Global Native
Function Say(String text<<|, Int level = 0>>) Global <<|DEBUG>>
    <<Count()|Count(2)|broken )>>
EndFunction
"""
EVERY_GAME = {
    "My.flg": "Flag Hidden <<0|4>> Flag Conditional 1",
    "First/Spare.psc": "ScriptName Spare",
    "Base/Tools.psc": TOOLS,
    "Base/Thing.psc": "ScriptName Thing\n<<Int|Float>> Property <<Size|SIZE>> <<Auto|= 1 AutoReadOnly>>\n",
    "Base/Place.psc": "ScriptName Place <<extends Thing|extends Thing Hidden|extends Spare>>\n",
    "Source/Till.psc": """ScriptName Till extends <<Place|Thing>> <<|Hidden>>
        Barkeep Property Keeper Auto
        Int Function Charge(Int coins = <<1|7>>)
            Keeper.Serve()
            Return <<coins|coins + 1|(Size as Int)|undefined>>
        EndFunction
        <<|State Shut\nEndState>>
        """,
    "Source/BigTill.psc": """ScriptName BigTill extends Till
        Function Shut()
            Tools.Say(Size + Charge())
            GotoState("Shut")
        EndFunction
        """,
    "Source/Barkeep.psc": """ScriptName Barkeep
        Import Tools
        BigTill Property Box Auto
        Function Serve(String drink = <<"ale"|"mead"|"ALE">>)
            Thing any = Box
            Say(Box.Charge() + Count() <<|+ 1|* 2.0>>)
        EndFunction
        <<||Int Function Count()\nEndFunction|Int Property>>
        """,
}
COMPASS = "\nFunction North(Int degrees = <<0|360>>) Global\nEndFunction"
FROM_FALLOUT_4 = {
    "Base/Land/Compass.psc": "ScriptName Land:Compass" + COMPASS,
    "Base/ScriptObject.psc": """ScriptName ScriptObject Native
        Function GotoState(String name) Native
        Function RegisterForCustomEvent(ScriptObject sender, CustomEventName name) Native
        """,
    "Base/Sea/Chart.psc": """ScriptName Sea:Chart
        Struct Point
            <<Int|Float>> x
            <<Int y|Float y|Int z>>
        EndStruct
        Function Mark(Int n = <<1|2>>) Global <<|DebugOnly|BetaOnly>>
        EndFunction
        <<|CustomEvent Landed>>
        """,
    "Source/Sea/Boat.psc": """ScriptName Sea:Boat extends Chart
        <<CustomEvent Landed|CustomEvent Landed\nCustomEvent Sank|>>
        <<Import Sea:Chart|Import Tools>>
        Point Function Where()
            Return new Point
        EndFunction
        """,
    "Source/Sea/Pilot.psc": """ScriptName Sea:Pilot
        Import Sea:Chart
        <<Import Land|>>
        Function Steer(Boat ferry)
            RegisterForCustomEvent(ferry, "Landed")
            Point here = ferry.Where()
            Tools.Say(here.x + here.y)
            Mark()
            Compass.North()
        EndFunction
        """,
}
STARFIELD = {
    "Source/Vault.psc": """ScriptName Vault
        Guard <<Door|Door|Gate>>
        Int Property Gold Auto <<|RequiresGuard(Door)>>
        Function Open() <<|Protected|Private|SelfOnly>>
        EndFunction
        """,
    "Source/Safe.psc": """ScriptName Safe extends Vault
        Function Empty(Vault other)
            LockGuard Door
                Gold = 0
                <<Open()|other.Open()>>
            EndLockGuard
        EndFunction
        """,
}
# These start absent, and shadow another script when they come.
SHADOWS = {"First/tools.psc": TOOLS, "Source/TOOLS.psc": TOOLS, "First/Place.psc": EVERY_GAME["Base/Place.psc"]}
LATER_SHADOWS = {
    "Base/Sea/Compass.psc": "ScriptName Sea:Compass" + COMPASS,
    "First/Compass.psc": "ScriptName Compass" + COMPASS,
    "First/Point.psc": "ScriptName Point",
}
SLOT = re.compile("<<(.*?)>>(?!>)", re.DOTALL)


class History:
    def __init__(self, root, game, random):
        self.root, self.random = root, random
        later = game != "sse"
        present = {"p.ppj": PROJECT, **EVERY_GAME, **(FROM_FALLOUT_4 if later else {})}
        present |= STARFIELD if game == "starfield" else {}
        self.shadows = SHADOWS | (LATER_SHADOWS if later else {})
        modes = 'Release="<<true|false>>" Final="<<true|false>>" Asm="<<Discard|Keep>>"'
        words = {"GAME": game, "NATIVE": "Native" * later, "DEBUG": "DebugOnly" * later, "MODES": modes * later}
        self.templates = {
            name: re.sub("|".join(words), lambda word: words[word[0]], text)
            for name, text in (present | self.shadows).items()
        }
        self.choices = {name: [0] * len(SLOT.findall(text)) for name, text in self.templates.items()}
        self.log = []
        for name in present:
            self.save(name)

    def save(self, name):
        choices = iter(self.choices[name])
        text = SLOT.sub(lambda slot: slot[1].split("|")[next(choices)], self.templates[name])
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text.ljust(700))  # so that no edit changes the size

    def refill(self, name):
        """Fill one of the file's slots anew. The first way is always sound, and is the likeliest."""
        slots = SLOT.findall(self.templates[name])
        if slots:
            at = self.random.randrange(len(slots))
            ways = range(1, slots[at].count("|") + 1) if self.choices[name][at] == 0 else [0]
            self.choices[name][at] = self.random.choice(ways)
        self.save(name)

    def edit(self):
        choose = self.random.choice
        kind = choose(["slot"] * 5 + ["slot, keeping the time", "mend", "mend", "shadow", "shadow", "delete", "damage"])
        name = choose([name for name in self.templates if (self.root / name).exists() or name not in self.shadows])
        path = self.root / name
        if kind.startswith("slot"):
            before = path.stat() if path.exists() else None
            self.refill(name)
            if before and kind != "slot":
                os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
        elif kind == "mend":
            for name in self.templates:
                if name not in self.shadows and self.random.random() < 0.5:
                    self.choices[name] = [0] * len(self.choices[name])
                    self.save(name)
        elif kind == "shadow":
            name = choose(list(self.shadows))
            self.refill(name)
        elif kind == "delete" and name.endswith(".psc"):
            path.unlink(missing_ok=True)
        elif kind == "damage" and (outputs := sorted(self.root.glob("Scripts/**/*.pex"))):
            return choose(outputs)
        self.log.append((kind, name))
        return None
