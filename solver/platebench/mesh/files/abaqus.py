"""An Abaqus input file, rewritten in the one shape that meshio reads correctly.

meshio ends a block at a comment, keeps only the last of several node blocks or like-named sets,
and gives the sets named on *ELEMENT lines to the wrong blocks.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ...exceptions import InputError

# Plane and membrane elements, as the shell elements with the same nodes.
SHELLS = {"3": "S3", "4": "S4", "6": "STRI65", "8": "S8R", "9": "S9R5"}


@dataclass(frozen=True)
class Card:
    keyword: str
    options: dict[str, str]
    rows: list[list[str]]
    in_assembly: bool  # rather than in a part, an instance or a flat file


def tidy_abaqus(text: str) -> str:
    nodes, elements = [], []
    sets: dict[tuple[str, bool, str], tuple[str, list[str]]] = {}

    def members(kind: str, in_assembly: bool, name: str) -> list[str]:
        return sets.setdefault((kind, in_assembly, name.lower()), (name, []))[1]

    for card in _cards(text):
        keyword, options, rows = card.keyword, card.options, card.rows
        if keyword == "INCLUDE" or "INPUT" in options or (keyword in ("INSTANCE", "SYSTEM") and rows):
            raise InputError("included files and moved instances are not supported; export one flat input file")
        if (
            card.in_assembly
            and "INSTANCE" not in options
            and not any("." in word for row in rows for word in row if keyword.endswith("SET"))
        ):
            continue  # the assembly's own nodes are reference points, numbered apart from the plate's
        if keyword == "NODE":
            nodes += [[*row, "0"][:4] for row in rows]
        elif keyword == "ELEMENT":
            elements += _element_lines(options["TYPE"].upper(), rows)
        owner = {"NODE": "NSET", "ELEMENT": "ELSET"}.get(keyword, "none")
        if owner in options:
            members(owner, False, options[owner]).extend(row[0] for row in rows)
        elif keyword in ("NSET", "ELSET"):
            if "GENERATE" in options:
                words = [str(i) for row in rows for i in range(int(row[0]), int(row[1]) + 1, int([*row, "1"][2]))]
            else:
                words = [word.rpartition(".")[2] for row in rows for word in row]
            ids = [i for word in words for i in ([word] if word.isdigit() else sets[keyword, False, word.lower()][1])]
            members(keyword, card.in_assembly, options[keyword]).extend(ids)
    if len({row[0] for row in nodes}) < len(nodes):
        raise InputError("node numbers repeat, as in a file with several parts; export the plate alone")
    of_assembly = {key for _, in_assembly, key in sets if in_assembly}
    listed = []
    for (kind, in_assembly, key), (name, ids) in sets.items():
        prefix = "part." if key in of_assembly and not in_assembly else ""
        listed += [f"*{kind}, {kind}={prefix}{name}", ",".join(ids)] if ids else []
    return "\n".join(["*NODE", *map(",".join, nodes), *elements, *listed, ""])


def _cards(text: str) -> Iterator[Card]:
    in_assembly = False
    without_comments = re.sub(r"^\s*\*\*.*\n?", "", text, flags=re.MULTILINE)
    for block in re.split(r"^\s*\*", without_comments, flags=re.MULTILINE)[1:]:
        header, _, body = block.partition("\n")
        keyword, *settings = (word.strip() for word in header.split(","))
        options = {
            key.strip().upper(): value.strip().strip('"') for key, _, value in (s.partition("=") for s in settings)
        }
        rows = [
            [word.strip() for word in line.split(",") if word.strip()] for line in body.splitlines() if line.strip()
        ]
        scopes = {"ASSEMBLY": True, "INSTANCE": False, "END INSTANCE": True, "END ASSEMBLY": False}
        in_assembly = scopes.get(keyword.upper(), in_assembly)
        yield Card(keyword.upper(), options, rows, in_assembly)


def _element_lines(kind: str, rows: list[list[str]]) -> list[str]:
    if re.fullmatch(r"(T[23]D3|B[23]2)H?", kind):  # Abaqus lists the middle node second
        kind, rows = "T3D2", [[number, start, end] for number, start, _, end in rows]
    elif plane := re.fullmatch(r"(?:CP[SE]|M3D|DC2D)(\d)\w*", kind):
        kind = SHELLS[plane[1]]
    return [f"*ELEMENT, TYPE={kind}", *map(",".join, rows)]
