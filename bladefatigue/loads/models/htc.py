"""The syntax of HAWC2's input: commands that end in a semicolon, in nested blocks, over several files."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from bladefatigue.common.errors import InputError
from bladefatigue.common.inputs import is_there
from bladefatigue.common.text import read_text
from bladefatigue.common.yamlfile import Place
from bladefatigue.loads.models.fast_input import fortran_numbers

_DEEPEST_INCLUDE = 20
_FOLDERS_UP = 5  # how far above the htc file its model's folder is sought


@dataclass(frozen=True)
class Command:
    name: str  # in lower case
    words: tuple[str, ...]  # those after the name, without the comment
    where: str  # the file and the line

    def error(self, message: str) -> InputError:
        return InputError(f"{self.where}: {message}")

    def word(self, index: int) -> str:
        """In lower case, since HAWC2 ignores case. Empty if the command has fewer words."""
        return self.words[index].lower() if index < len(self.words) else ""

    def numbers(self, count: int, skip: int = 0) -> list[float]:
        values = [fortran_numbers(word) for word in self.words[skip : skip + count]]
        if len(values) < count or any(len(value) != 1 for value in values):
            line = " ".join((self.name, *self.words))[:80]
            raise self.error(f"'{line}' should have {count} number(s). Write them with decimal points.")
        return [value[0] for value in values]


@dataclass
class Block:
    name: str
    where: str
    commands: list[Command] = field(default_factory=list)
    children: list["Block"] = field(default_factory=list)

    def blocks(self, name: str) -> list["Block"]:
        """The blocks of that name, at any depth."""
        return [found for child in self.children for found in ([child] if child.name == name else child.blocks(name))]

    def all(self, *names: str) -> list[Command]:
        return [command for command in self.commands if command.name in names]

    def find(self, *names: str) -> Command | None:
        return next(iter(self.all(*names)), None)

    def word(self, *names: str) -> str:
        """The first word of a command, or nothing if the block lacks it."""
        command = self.find(*names)
        return command.word(0) if command else ""


class Htc:
    """An htc file, with those that it continues in."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.top = Block("", str(path))
        self.files: list[Path] = []
        self.absent: list[str] = []  # files to continue in that were not found, as written
        self._read(path, [self.top], 0)

    def named_file(self, command: Command) -> Path | None:
        """The file that a command names, if it exists.

        HAWC2's paths start from the folder in which it is run. That is as a rule the one that holds the folder `htc`,
        which is tried first.
        """
        folders = list(self.path.resolve().parents)[:_FOLDERS_UP]
        usual = [folder.parent for folder in folders if folder.name.lower().startswith("htc")]
        written = " ".join(command.words).strip("\"'")
        tried = (Place(folder / self.path.name).path(written) for folder in (*usual, *folders))
        return next((path.resolve() for path in tried if is_there(path)), None)

    def _read(self, path: Path, open_blocks: list[Block], depth: int) -> None:
        self.files.append(path)
        for number, line in enumerate(read_text(path).split("\n"), 1):
            words = re.split(r";|\s#", line, maxsplit=1)[0].split()
            if not words:
                continue
            command = Command(words[0].lower(), tuple(words[1:]), f"{path}, line {number}")
            if command.name == "exit":
                return
            if command.name == "begin":
                open_blocks[-1].children.append(Block(command.word(0), command.where))
                open_blocks.append(open_blocks[-1].children[-1])
            elif command.name == "end" and len(open_blocks) > 1:
                open_blocks.pop()
            elif command.name != "continue_in_file":
                open_blocks[-1].commands.append(command)
            elif depth == _DEEPEST_INCLUDE:
                raise command.error("the files continue in each other without end. Remove this line.")
            elif further := self.named_file(command):
                self._read(further, open_blocks, depth + 1)
            else:
                self.absent.append(" ".join(command.words))
