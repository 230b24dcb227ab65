"""Finding the files that metadata name, as they are after copying between systems."""

import os
import re
import unicodedata

from isolume.core.errors import UnreadableProductError
from isolume.stac.access.access import Access
from isolume.stac.access.archives import unpacked_name
from isolume.stac.access.hrefs import INSIDE, child, parent, public_href

_RASTER_ENDINGS = (".tif", ".tiff", ".jp2", ".img")


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def plain_name(name: str) -> str:
    """Without any folder, so that a name in metadata cannot lead away from its product."""
    return name.replace("\\", "/").rpartition("/")[2]


def visible(names: list[str] | None) -> list[str]:
    """Without what operating systems leave in folders."""
    return [name for name in names or () if not name.startswith((".", "__MACOSX"))]


def beside(href: str, access: Access, *names: str) -> str | None:
    """The first of these files in the folder of `href`, in any letter case."""
    folder, wanted = parent(href), [plain_name(name) for name in names]
    if access.is_remote(href):
        for place in dict.fromkeys([folder, public_href(folder)]):
            for name in dict.fromkeys(wanted):
                if access.exists(child(place, name)):
                    return child(place, name)
        return None
    listed = access.list_folder(folder) or []
    folded = {_folded(name): name for name in listed}
    found = (name if name in listed else folded.get(_folded(name)) for name in wanted)
    return next((child(folder, name) for name in found if name), None)


def raster_beside(href: str, access: Access, name: str) -> str | None:
    """Likewise, but also saved in another format, gzipped, or renamed with a prefix or a suffix."""
    stem, ending = os.path.splitext(name)
    if access.is_remote(href):
        return beside(href, access, name, stem + ending.lower())
    if found := beside(href, access, name, *(stem + other for other in _RASTER_ENDINGS)):
        return found
    packed = beside(href, access, f"{name}.gz")
    return (
        f"{packed}{INSIDE}{unpacked_name(plain_name(packed))}" if packed else _renamed(href, access, plain_name(stem))
    )


def _renamed(href: str, access: Access, stem: str) -> str | None:
    """The one raster whose name holds `stem` as whole words, such as clip_STEM.tif or STEM_masked.tif."""
    pattern = re.compile(rf".*{re.escape(_folded(stem))}(?:[\W_].*|[a-z]{{2}}.*)?")
    names = [
        name
        for name in visible(access.list_folder(parent(href)))
        if name.lower().endswith(_RASTER_ENDINGS) and pattern.fullmatch(_folded(os.path.splitext(name)[0]))
    ]
    if len(names) > 1:
        raise UnreadableProductError(
            f"{stem} is not there, and several files could stand for it: {', '.join(names[:4])}. "
            "Put the metadata file and one set of bands in a folder of their own."
        )
    return child(parent(href), names[0]) if names else None
