"""Write files whole or not at all."""

import os
import re
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from feyncount._runtime.errors import FeyncountError


def check_target(path: Path) -> None:
    """Refuse, before any work, a file that could not be written."""
    if os.path.isdir(path):
        raise FeyncountError(f"cannot write {str(path)!r}: it is a folder; name a file")
    if not os.path.isdir(path.parent):
        raise FeyncountError(f"cannot write {str(path)!r}: its folder does not exist; create it")


def write_files(contents: Mapping[Path, bytes | Iterable[bytes]]) -> None:
    """Write each file beside its place, and move them in once all are complete.

    A link stays a link, and a device or a pipe is written to as it is.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            check_target(path)
            is_stream = re.fullmatch(r"/dev/std\w+|/(dev|proc/\w+)/fd/\d+", os.path.abspath(path))
            is_special = is_stream or (os.path.exists(path) and not os.path.isfile(path))
            draft = Path(os.path.realpath(path)).with_name(f".feyncount-{os.urandom(8).hex()}")
            with path.open("ab") if is_special else draft.open("xb") as file:
                drafts |= {} if is_special else {path: draft}
                file.writelines([content] if isinstance(content, bytes) else content)
        for path, draft in drafts.items():
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(os.path.realpath(path))
    except FeyncountError:  # a time-out is an OSError too
        raise
    except OSError as error:
        raise FeyncountError(f"cannot write {str(path)!r}: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
