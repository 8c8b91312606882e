"""Write files whole or not at all."""

import os
from collections.abc import Mapping
from pathlib import Path

from feyncount._runtime.errors import FeyncountError


def check_target(path: Path) -> None:
    """Refuse, before any work, a file that could not be written."""
    if os.path.isdir(path):
        raise FeyncountError(f"cannot write {str(path)!r}: it is a folder; name a file")
    if not os.path.isdir(path.parent):
        raise FeyncountError(f"cannot write {str(path)!r}: its folder does not exist; create it")


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write each file beside its place, and move them in once all are complete."""
    drafts = {path: path.with_name(f".feyncount-{os.urandom(8).hex()}") for path in contents}
    written = []
    try:
        for path, draft in drafts.items():
            check_target(path)
            with draft.open("xb") as file:
                written.append(draft)
                file.write(contents[path])
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise FeyncountError(f"cannot write {str(path)!r}: {error.strerror}") from None
    finally:
        for draft in written:
            draft.unlink(missing_ok=True)
