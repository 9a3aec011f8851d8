"""What the user may choose about a briefing's look."""

import io
import warnings
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageOps

from ..workbook.problems import CallError
from ..workbook.settings import Paper

PNG_DATA = "data:image/png;base64,"
_CREST_PIXELS = 240


@dataclass(frozen=True)
class Appearance:
    """`paper` overrides the Unit sheet, and `crest` is a small PNG."""

    paper: Paper | None = None
    crest: bytes = b""
    templates: Path | None = None

    @classmethod
    def of(cls, paper: Paper | None, crest: Path | None, templates: Path | None) -> "Appearance":
        if templates and not templates.is_dir():
            raise CallError(f"There is no folder {templates}. Check its name.")
        return cls(paper, _small_png(crest) if crest else b"", templates)


def _small_png(path: Path) -> bytes:
    stream = io.BytesIO()
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(path, formats=["PNG", "JPEG", "GIF", "BMP"]) as opened,
        ):
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except FileNotFoundError:
        raise CallError(f"There is no file {path}. Check its name and folder.") from None
    except (OSError, Image.DecompressionBombError) as error:
        raise CallError(f"{path} cannot be read as a picture. Use a PNG or a JPEG.") from error
    ImageOps.pad(picture, (_CREST_PIXELS, _CREST_PIXELS), color=(0, 0, 0, 0)).save(stream, "PNG")
    return stream.getvalue()
