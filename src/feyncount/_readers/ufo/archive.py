"""The files of a UFO model in an archive, which is read in memory."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath

from feyncount._readers.text import MAX_BYTES, check_size
from feyncount._runtime.errors import FeyncountError, Place

MAX_UNPACKED = 256 << 20
MAX_MEMBERS = 10_000

_Member = tuple[str, int, Callable[[], bytes]]  # a name, a size, and a way to read it


def unpack(name: str) -> tuple[str, dict[str, bytes], set[str]]:
    """The model's folder within an archive, its files, and the folders within it."""

    path, place = Path(name), Place(name)
    files: dict[PurePosixPath, bytes] = {}
    total = 0
    damage = (tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError)
    try:
        for number, (name, size, read) in enumerate(_members(path)):
            total += size
            if total > MAX_UNPACKED or number >= MAX_MEMBERS:
                raise FeyncountError(
                    f"the archive holds more than {MAX_UNPACKED >> 20} MB or {MAX_MEMBERS:,} "
                    "files; unpack it and give the model's folder",
                    place,
                )
            member = PurePosixPath(name.replace("\\", "/").lstrip("/"))
            if member.suffix in (".dat", ".py") and not member.name.startswith((".", "decays.")):
                check_size(size, str(path / member))
                files[member] = read()
    except FeyncountError:
        raise
    except (*damage, RuntimeError, ValueError, KeyError):  # zipfile raises these, too
        raise FeyncountError(
            "the archive is damaged, encrypted or of another kind; fetch it again or unpack it",
            place,
        ) from None
    folders = sorted({member.parent for member in files if member.name == "particles.py"})
    if len(folders) != 1:
        found = f"several models ({', '.join(map(str, folders))})" if folders else "no particles.py"
        raise FeyncountError(f"the archive holds {found}; give the folder of one UFO model", place)
    (home,) = folders
    deeper = {m.relative_to(home).parts[0] for m in files if home in m.parent.parents}
    return str(path / home), {m.name: data for m, data in files.items() if m.parent == home}, deeper


def _members(path: Path) -> Iterator[_Member]:

    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as zipped:

            def read_zipped(info: zipfile.ZipInfo) -> bytes:
                with zipped.open(info) as file:
                    return file.read(MAX_BYTES + 1)

            for info in zipped.infolist():
                yield info.filename, info.file_size, partial(read_zipped, info)
        return
    with tarfile.open(path) as tar:

        def read_member(member: tarfile.TarInfo) -> bytes:
            file = tar.extractfile(member)
            return file.read(MAX_BYTES + 1) if file else b""

        for member in tar:
            yield member.name if member.isfile() else "", member.size, partial(read_member, member)
