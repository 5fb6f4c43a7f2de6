"""The user's texts, read once for all pages."""

from functools import cache
from pathlib import Path

from tariff_engine.rulebook.versions import installed_library
from tariff_engine.texts.folder import Texts
from tariff_engine.web.choices import readable


class _InstalledTexts(Texts):
    """Only the documents that installed rule files cite. A draft comes in a request, so it may not name a file."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self._cited = {file.text or entry.path for entry, file in readable(installed_library().entries)}

    def _files(self, name: str) -> list[Path]:
        return super()._files(name) if name in self._cited else []


@cache
def installed_texts(folder: Path) -> Texts:
    return _InstalledTexts(folder)
