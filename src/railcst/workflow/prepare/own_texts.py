"""The author's texts are saved into their year's folder. What one replaces is kept beside it."""

from itertools import count
from pathlib import Path

from railcst.documents.texts.reading import check_text, list_texts, texts_folder
from railcst.documents.texts.topics import Topic
from railcst.errors import Fault, InputError, Level
from railcst.settings import Settings
from railcst.storage.files import replace_file, writing


def save_text(
    settings: Settings, year: int, topic: Topic, language: str, kind: str, content: bytes
) -> list[Fault]:
    """`kind` is md or docx. It returns the remarks, and saves nothing if there is an error."""
    folder = texts_folder(settings) / str(year)
    checked = check_text(folder / topic.file_name(language, kind), content, settings)
    if errors := [fault for fault in checked.faults if fault.level is Level.ERROR]:
        raise InputError(*errors)
    for earlier in list_texts(folder, settings):
        if (earlier.topic, earlier.language) == (topic, language):
            set_aside(earlier.path)
    replace_file(checked.path, content)
    return list(checked.faults)


def set_aside(path: Path) -> Path:
    names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
    with writing(path):
        return path.rename(next(name for name in names if not name.exists()))
