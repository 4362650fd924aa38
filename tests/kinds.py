"""One small project of each kind, with the edits that the watch, kill and fault tests make to all three alike.

Every edit puts a word into the project, and `shows` tells whether a build has carried that word to its outputs.
"""

import shutil
from pathlib import Path

SAMPLES = Path(__file__).parent.parent / "samples"


class Kind:
    source = ""
    """The file that `text` is for."""
    project_file = ""

    def __init__(self, root):
        self.root = root

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_bytes(text.encode() if isinstance(text, str) else text)

    def save(self, word):
        self.write(self.source, self.text(word))

    def shows(self, word):
        try:
            return any(word.encode() in path.read_bytes() for path in self.outputs())
        except FileNotFoundError:
            return None

    def copy_sample(self, name):
        built = shutil.ignore_patterns(".modbuild", "*.pex", "*.html", "modbuild-saved-orders.json")
        shutil.copytree(SAMPLES / name, self.root, ignore=built, dirs_exist_ok=True)


class Papyrus(Kind):
    source = "Source/Sign.psc"
    project_file = "Inn.ppj"
    broken_project = "<PapyrusProject"
    broken_source = "ScriptName Sign\nFunction Read(\n"

    def create(self):
        self.copy_sample("skyrim")
        self.write("Base/Paint.psc", self.paint("plain"))
        self.save("first")
        return self

    def text(self, word):
        return f'ScriptName Sign\nString Function Read()\n  Return "{word}" + Paint.Colour()\nEndFunction\n'

    def paint(self, word):
        return f'ScriptName Paint\nString Function Colour(String tint = "{word}") Global Native\n'

    def save_elsewhere(self, word):
        """An import."""
        self.write("Base/Paint.psc", self.paint(word))

    def add(self, word, name="Added"):
        self.write(f"Source/{name}.psc", f'ScriptName Added\nString Property Word = "{word}" Auto\n')
        return self.root / f"Source/{name}.psc"

    def add_folder(self, word):
        self.write("Source/More/Deeper/Far.psc", f'ScriptName Far\nString Property Word = "{word}" Auto\n')
        return self.root / "Source/More"

    def point_elsewhere(self, word):
        self.write("Other/Paint.psc", self.paint(word))
        text = (self.root / self.project_file).read_text()
        self.write(self.project_file, text.replace("<Imports>", "<Imports><Import>Other</Import>"))

    def outputs(self):
        return self.root.glob("Scripts/**/*.pex")


class Modfile(Kind):
    source = "Hades/Content/Mods/Sign/sign.sjson"
    project_file = "Hades/Content/Mods/Sign/modfile.txt"
    broken_project = "Frobnicate this\n"
    broken_source = "{ Sign = "

    def create(self):
        self.content = self.root / "Hades/Content"
        self.write("Hades/Content/Scripts/RoomManager.lua", "-- rooms\r\nRooms = {}\r\n")
        self.write("Hades/Content/Game/Signs.sjson", '{\n  Sign = "bare" // as shipped\n  Paint = "none"\n}\n')
        self.write("Hades/Content/Game/Doors.xml", '<Doors>\n  <Door Name="front" />\n</Doors>\n')
        self.write("Hades/Content/Art/sign.bin", b"\0old picture\0")
        self.write("Hades/Content/Mods/Sign/sign.lua", "Sign = true\n")
        self.write("Hades/Content/Mods/Sign/sign.bin", b"\0new picture\0")
        self.write("Hades/Content/Mods/Sign/doors.xml", '<Doors><Door Locked="true" /></Doors>')
        self.write(
            self.project_file,
            'Import sign.lua\nTo Game/Signs.sjson\nSJSON sign.sjson\nInclude "more.txt"\nSJSON patches\n'
            "To Game/Doors.xml\nXML doors.xml\nTo Art/sign.bin\nReplace sign.bin\nTo Art/extra.bin\nReplace sign.bin\n",
        )
        self.write("Hades/Content/Mods/Sign/patches/first.sjson", "{ First = 1 }")
        self.save_elsewhere("plain")
        self.save("first")
        return self

    def text(self, word):
        return f'{{ Sign = "{word}" }}\n'

    def save_elsewhere(self, word):
        """An included modfile."""
        self.write(f"Hades/Content/Mods/Sign/{word}.lua", "")
        self.write("Hades/Content/Mods/Sign/more.txt", f"To Scripts/RoomManager.lua\nImport {word}.lua\n")

    def add(self, word, name="added"):
        self.write(f"Hades/Content/Mods/Sign/patches/{name}.sjson", f'{{ Added = "{word}" }}')
        return self.content / f"Mods/Sign/patches/{name}.sjson"

    def add_folder(self, word):
        self.write(f"Hades/Content/Mods/More/deeper/{word}.lua", "")
        self.write("Hades/Content/Mods/More/modfile.txt", f"Import deeper/{word}.lua\n")
        return self.content / "Mods/More"

    def point_elsewhere(self, word):
        self.write("Hades/Content/Mods/Sign/other.sjson", self.text(word))
        self.write(self.project_file, "To Game/Signs.sjson\nSJSON other.sjson\n")

    def outputs(self):
        return [self.content / "Scripts/RoomManager.lua", self.content / "Game/Signs.sjson"]


class LoadOrder(Kind):
    source = "masterlist.txt"
    project_file = "modbuild.toml"
    broken_project = "[[project"
    broken_source = None
    """A fault in a masterlist is only a warning."""

    def create(self):
        self.copy_sample("loadorder")
        self.save("first")
        return self

    def text(self, word):
        return (SAMPLES / "loadorder/masterlist.txt").read_text() + f"GLOBAL SAY: {word}\n"

    def save_elsewhere(self, word):
        """The userlist."""
        self.write("userlist.txt", f"FOR: Lighthouse.esp\nAPPEND: SAY: {word}\n")

    def add(self, word, name=None):
        self.write(f"Game/Data/{word}.esp", (SAMPLES / "loadorder/Game/Data/Lighthouse.esp").read_bytes())
        return self.root / f"Game/Data/{word}.esp"

    def add_folder(self, word):
        self.write(self.source, self.text("first") + f'IF FILE("More/Deeper/far.txt") GLOBAL SAY: {word}\n')
        self.write("Game/Data/More/Deeper/far.txt", "")
        return self.root / "Game/Data/More"

    def point_elsewhere(self, word):
        self.write("other masterlist.txt", self.text(word))
        text = (self.root / self.project_file).read_text()
        self.write(self.project_file, text.replace('"masterlist.txt"', '"other masterlist.txt"'))

    def outputs(self):
        return [self.root / "BOSSlog.html"]


KINDS = {"papyrus": Papyrus, "modfile": Modfile, "loadorder": LoadOrder}
