"""Text saved the way that the game's file was."""

from modbuild.files.text import Text
from modbuild.interfaces.merge import Source


def encode_like(base: Text, text: str, *patches: Source) -> bytes:
    """`text` in the encoding of `base`. A character that this lacks is a fault of the first patch that has it."""
    try:
        return base.encode(text)
    except UnicodeEncodeError as fault:
        character = text[fault.start]
        blamed = next((patch for patch in patches if character in patch.text), patches[-1])
        before = blamed.text.partition(character)[0] if character in blamed.text else ""
        raise blamed.error(
            f"the game's file is saved as {base.encoding}, which has no character {character!r}",
            line=before.count("\n") + 1,
            column=len(before) - before.rfind("\n"),
            hint="Use another character, or save both files as UTF-8.",
        ) from None
