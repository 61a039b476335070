"""An Abaqus input file, rewritten in the one shape that meshio reads correctly.

meshio ends a block at a comment, keeps only the last of several node blocks or like-named sets,
and gives the sets named on *ELEMENT lines to the wrong blocks.
"""

import re

from ...exceptions import InputError

# Plane and membrane elements, as the shell elements with the same nodes.
SHELLS = {"3": "S3", "4": "S4", "6": "STRI65", "8": "S8R"}


def tidy_abaqus(text: str) -> str:
    nodes, elements = [], []
    sets: dict[str, dict[str, list[str]]] = {"NSET": {}, "ELSET": {}}

    def members(kind: str, name: str) -> list[str]:
        return sets[kind].setdefault(next((each for each in sets[kind] if each.lower() == name.lower()), name), [])

    for block in re.split(r"^\s*\*", re.sub(r"^\s*\*\*.*\n?", "", text, flags=re.MULTILINE), flags=re.MULTILINE)[1:]:
        header, _, body = block.partition("\n")
        keyword, *settings = (word.strip() for word in header.split(","))
        keyword = keyword.upper()
        options = {
            key.strip().upper(): value.strip().strip('"')
            for key, _, value in (each.partition("=") for each in settings)
        }
        rows = [
            [word.strip() for word in line.split(",") if word.strip()] for line in body.splitlines() if line.strip()
        ]
        if keyword == "INCLUDE" or "INPUT" in options or (keyword in ("INSTANCE", "SYSTEM") and rows):
            raise InputError("included files and moved instances are not supported; export one flat input file")
        if keyword == "NODE":
            nodes += [[*row, "0"][:4] for row in rows]
        elif keyword == "ELEMENT":
            plane = re.fullmatch(r"(?:CP[SE]|M3D|DC2D)(\d)\w*", options["TYPE"].upper())
            elements += [
                f"*ELEMENT, TYPE={SHELLS[plane[1]] if plane else options['TYPE'].upper()}",
                *map(",".join, rows),
            ]
        owner = {"NODE": "NSET", "ELEMENT": "ELSET"}.get(keyword, "none")
        if owner in options:
            members(owner, options[owner]).extend(row[0] for row in rows)
        elif keyword in sets:
            if "GENERATE" in options:
                words = [str(i) for row in rows for i in range(int(row[0]), int(row[1]) + 1, int([*row, "1"][2]))]
            else:
                words = [word.rpartition(".")[2] for row in rows for word in row]
            members(keyword, options[keyword]).extend(
                [i for word in words for i in ([word] if word.isdigit() else members(keyword, word))]
            )
    if len({row[0] for row in nodes}) < len(nodes):
        raise InputError("node numbers repeat, as in a file with several parts; export the plate alone")
    listed = [
        line
        for kind in sets
        for name, ids in sets[kind].items()
        if ids
        for line in (f"*{kind}, {kind}={name}", ",".join(ids))
    ]
    return "\n".join(["*NODE", *map(",".join, nodes), *elements, *listed, ""])
