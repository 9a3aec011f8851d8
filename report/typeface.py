"""The briefing's typeface, which ships with the product so that pages set alike on every PC."""

from pathlib import Path

import font_source_sans_pro

FAMILY = "Briefing Sans"
_FOLDER = Path(font_source_sans_pro.__file__).parent / "files"
FILES = {400: _FOLDER / "SourceSansPro-Regular.ttf", 600: _FOLDER / "SourceSansPro-Semibold.ttf"}
"""By weight."""
URLS = {f"font:{weight}": path for weight, path in FILES.items()}
"""The only addresses that a template can fetch."""
