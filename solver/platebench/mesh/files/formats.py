"""Reading each format through meshio, after checking that the file is whole.

meshio ends the process on some faults, waits for ever on others and reads some cut-off files without a word.
So its readers are called directly, on a checked copy.
"""

import io
import re
import struct
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ...exceptions import InputError, PlatebenchError, concerning, unknown
from ...text import decode, read_bytes
from .abaqus import tidy_abaqus
from .gmsh import split_gmsh
from .node_ele import read_node_ele
from .raw import Block, RawMesh

READERS = {
    ".msh": "gmsh",
    ".inp": "abaqus",
    **dict.fromkeys([".bdf", ".nas", ".fem"], "nastran"),
    ".vtk": "vtk",
    ".vtu": "vtu",
    **dict.fromkeys([".xdmf", ".xmf"], "xdmf"),
    **dict.fromkeys([".mesh", ".meshb"], "medit"),
    ".stl": "stl",
    ".obj": "obj",
}
TAGS = (
    "gmsh:physical",
    "medit:ref",
    "nastran:ref",
    "CellEntityIds",
)  # the arrays that number a file's groups
CUT_OFF = "the file is truncated or damaged ({}); export it again"


def read_raw(path: Path) -> RawMesh:
    suffix = path.suffix.lower()
    if suffix in (".node", ".ele"):
        return read_node_ele(path)
    data = read_bytes(path)
    with concerning(str(path)):
        if suffix not in READERS:
            raise InputError(unknown("mesh format", suffix, [*READERS, ".node", ".ele"]))
        try:
            return _read(path, READERS[suffix], data)
        except PlatebenchError:
            raise
        except (Exception, SystemExit) as error:
            detail = " ".join(f"{type(error).__name__} {error}".split())[:120]
            raise InputError(
                f"the file is truncated, damaged, or uses a feature that meshio cannot read ({detail}); "
                "export it again, as first-order Gmsh 4.1 if you can"
            ) from None


def _read(path: Path, reader: str, data: bytes) -> RawMesh:
    import meshio

    data, entities, names = split_gmsh(data) if reader == "gmsh" else (data, None, {})
    tidied = _tidy(reader, path.suffix.lower(), data)
    chatter = io.StringIO()
    with (
        TemporaryDirectory() as folder,
        redirect_stdout(chatter),
        redirect_stderr(chatter),
        warnings.catch_warnings(action="ignore"),
    ):
        copy = Path(folder, f"mesh{path.suffix.lower()}")
        copy.write_bytes(tidied)
        mesh = getattr(meshio, reader).read(str(path if reader == "xdmf" else copy))  # XDMF names files beside it
    blocks = [Block(cells.type, np.asarray(cells.data)) for cells in mesh.cells]
    _add_numbered_groups(blocks, mesh, entities)
    for block in blocks:
        dimension = 0 if block.kind == "vertex" else 1 if block.kind.startswith("line") else 2
        block.groups |= {
            names[dimension, tag]: cells for tag, cells in block.groups.items() if (dimension, tag) in names
        }
    if reader == "abaqus":
        for name, members in mesh.cell_sets.items():
            for block, cells in zip(blocks, members, strict=True):
                block.groups[name] = cells
    if reader == "obj":
        titles = [title.strip() for title in re.findall(r"^\s*g\b(.*)$", decode(data), re.MULTILINE)]
        for block, ids in zip(blocks, mesh.cell_data["obj:group_ids"], strict=True):
            block.groups = {titles[ids[0]]: np.arange(len(ids))} if ids[0] >= 0 and titles[ids[0]] else {}
    sealed = reader not in ("abaqus", "obj")
    return RawMesh(
        np.asarray(mesh.points, float),
        blocks,
        dict(mesh.point_sets),
        sealed,
        sealed or decode(data).endswith("\n"),
    )


def _tidy(reader: str, suffix: str, data: bytes) -> bytes:
    """Text formats become plain ASCII or UTF-8 with plain line ends, and must show their end mark."""
    binary_stl = reader == "stl" and len(data) >= 84 and len(data) == 84 + 50 * struct.unpack_from("<I", data, 80)[0]
    if reader in ("gmsh", "vtk", "vtu", "xdmf") or suffix == ".meshb" or binary_stl:
        if reader == "vtk":
            _require_whole_vtk(data)
            return data + b"\n"  # meshio insists on one after binary data, and Gmsh writes none
        return data
    text = decode(data)
    end_mark = {"nastran": "ENDDATA", "medit": "End", "stl": "endsolid"}.get(reader)
    if end_mark and not re.search(rf"^\s*{end_mark}\b", text, re.MULTILINE | re.IGNORECASE):
        raise InputError(CUT_OFF.format(f"it has no {end_mark}"))
    if reader == "abaqus":
        text = tidy_abaqus(text)
    if reader == "nastran":
        text = text.upper() if "BEGIN BULK" in text.upper() else f"BEGIN BULK\n{text.upper()}"
        if re.search(r"^(CORD[12]|INCLUDE)", text, re.MULTILINE):
            raise InputError(
                "local coordinate systems and INCLUDE are not supported; export one file in the basic system"
            )
    return text.encode()


def _require_whole_vtk(data: bytes) -> None:
    """meshio takes a short list of cell types for a smaller mesh."""
    if types := re.search(rb"CELL_TYPES\s+(\d+)\s*?\n", data):
        count, rest = int(types[1]), data[types.end() :]
        binary = re.search(rb"^BINARY\s*$", data[:600], re.MULTILINE)
        if (len(rest) // 4 if binary else len(rest.split(maxsplit=count))) < count:
            raise InputError(CUT_OFF.format("it ends within CELL_TYPES"))


def _add_numbered_groups(blocks: list[Block], mesh: Any, entities: dict[tuple[int, int], list[int]] | None) -> None:
    if entities is not None:
        for block, cells, owners in zip(blocks, mesh.cells, mesh.cell_data["gmsh:geometrical"], strict=True):
            block.groups = {str(tag): np.arange(len(owners)) for tag in entities.get((cells.dim, owners[0]), [])}
        return
    arrays = {
        name: [np.ravel(part) for part in parts]
        for name, parts in mesh.cell_data.items()
        if [np.size(part) for part in parts] == [len(block.nodes) for block in blocks]
        and all(np.asarray(part).dtype.kind in "iu" for part in parts)
    }
    main = next((name for name in TAGS if name in arrays), next(iter(arrays)) if len(arrays) == 1 else None)
    for name, parts in arrays.items():
        if name == main or (main is None and len(np.unique(np.concatenate(parts))) <= 100):
            for block, tags in zip(blocks, parts, strict=True):
                block.groups |= {
                    str(tag) if name == main else f"{name}:{tag}": np.flatnonzero(tags == tag)
                    for tag in np.unique(tags)
                }
