"""The groups of a Gmsh file.

In format 4.1 meshio keeps only the first group of each curve, and fails if some curve has none.
So the two sections that define groups are read here, and meshio gets the rest.
"""

import io
import re
import struct
from collections.abc import Callable
from contextlib import suppress

from ...exceptions import InputError
from ...text import decode

Entities = dict[tuple[int, int], list[int]]  # group numbers, by dimension and entity
Names = dict[tuple[int, str], str]  # by dimension and group number


def split_gmsh(data: bytes) -> tuple[bytes, Entities | None, Names]:
    """The file without those sections; its entities, which format 2.2 lacks; and its groups' names."""
    if not re.match(rb"\s*\$MeshFormat\s+\S+\s+1\s", data):
        with suppress(UnicodeError):
            data = decode(data).lstrip().encode()
    header = re.search(rb"\$MeshFormat\s+(\S+)\s+([01])\s+(\d+)", data)
    if not header or not (header[1].startswith(b"2") or header[1] == b"4.1"):
        raise InputError("this is not a Gmsh file of format 2.2 or 4.1; export it as one")
    opened = {b"Nodes", b"Elements", *re.findall(rb"^\$(?!End)([A-Z][A-Za-z]{4,})\r?$", data, re.MULTILINE)}
    for section in sorted(opened):
        if b"$End" + section not in data:
            raise InputError(f"the file is truncated: it has no $End{section.decode()}; export it again")
    if b"PartitionedEntities" in opened:
        raise InputError("a partitioned mesh hides its groups; export it unpartitioned")
    data, listed = _cut(data, b"PhysicalNames")
    names = {
        (int(dimension), tag): name for dimension, tag, name in re.findall(r'(\d+)\s+(\d+)\s+"(.*)"', decode(listed))
    }
    if header[1] != b"4.1":
        return data, None, names
    data, section = _cut(data, b"Entities")
    take = _binary(section, int(header[3])) if header[2] == b"1" else _ascii(section)
    return data, _entities(take) if section else {}, names


def _cut(data: bytes, name: bytes) -> tuple[bytes, bytes]:
    found = re.search(rb"\$" + name + rb"\r?\n(.*?)\$End" + name + rb"\s*", data, re.DOTALL)
    return (data[: found.start()] + data[found.end() :], found[1]) if found else (data, b"")


def _entities(take: Callable[[str, int], list[int]]) -> Entities:
    found = {}
    for dimension, count in enumerate(take("size", 4)):
        for _ in range(count):
            (entity,) = take("int", 1)
            take("double", 6 if dimension else 3)  # where it lies
            found[dimension, entity] = [abs(tag) for tag in take("int", *take("size", 1))]
            if dimension:
                take("int", *take("size", 1))  # what bounds it
    return found


def _ascii(section: bytes) -> Callable[[str, int], list[int]]:
    words = iter(section.split())
    return lambda kind, count: [int(float(next(words))) for _ in range(count)]


def _binary(section: bytes, size: int) -> Callable[[str, int], list[int]]:
    stream, codes = io.BytesIO(section), {"int": "i", "double": "d", "size": "Q" if size == 8 else "I"}

    def take(kind: str, count: int) -> list[int]:
        layout = struct.Struct(f"={count}{codes[kind]}")
        return list(layout.unpack(stream.read(layout.size)))

    return take
