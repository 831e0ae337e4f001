"""This module reads the author's texts of one year from their folder."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from railcst.documents.texts.decoding import markdown_of
from railcst.documents.texts.names import named_by
from railcst.documents.texts.pictures import PICTURE_ENDINGS, PictureFiles
from railcst.documents.texts.topics import DEFAULT_FOLDER, LARGEST, Text, Texts, Topic
from railcst.errors import Fault, InputError, Level, Note, Place, remark
from railcst.method.assessment import Assessment
from railcst.settings import Settings
from railcst.storage.files import read_at_most

_NO_TEXT = re.compile(r"[.~#].*|.*(~|\.bak|\.swp|\.tmp)|thumbs\.db|desktop\.ini|readme(\..*)?")


@dataclass(frozen=True)
class TextFile:
    """A file has no topic and language if its name is wrong, and no text if it has an error."""

    path: Path
    topic: Topic | None = None
    language: str | None = None
    text: Text | None = None
    faults: tuple[Fault, ...] = ()  # of every level


def texts_folder(settings: Settings) -> Path:
    named = settings.documents.texts
    if named and not named.is_dir():
        raise InputError.of("no such folder.", "Correct documents.texts in the settings.", at=named)
    return named or settings.folder / DEFAULT_FOLDER


def read_texts(folder: Path, assessment: Assessment, settings: Settings, note: Note) -> Texts:
    """It gives those of the year that this assessment can print. Every error is listed."""
    of_year = folder / str(assessment.year)
    files = list_texts(of_year, settings)
    errors = [
        Fault("a text belongs in the folder of its year.", f"Move it to {of_year}.", path)
        for path in _files(folder)
        if path.suffix.lower() in (".md", ".docx")
    ]
    errors += (fault for file in files for fault in file.faults if fault.level is Level.ERROR)
    if errors:
        raise InputError(*errors)
    texts = []
    for file in files:
        assert file.text
        if (state := file.text.topic.state) not in (None, *assessment.scope.states):
            note(remark(f"{file.path} is left out, as {state} is not assessed in this run."))
            continue
        for fault in file.faults:
            note(fault)
        texts += [file.text] if file.text.body else []
    shown = {Path(name).name for file in files if file.text for name, _ in file.text.pictures}
    for path in _files(of_year):
        if path.suffix.lower() in PICTURE_ENDINGS and path.name not in shown:
            note(remark(f"{path} is left out, as no text shows it."))
    return Texts(tuple(sorted(texts, key=lambda text: text.name)))


def list_texts(of_year: Path, settings: Settings) -> list[TextFile]:
    """It gives every text in a year's folder, whatever faults it has."""
    files: list[TextFile] = []
    for path in _files(of_year):
        if path.suffix.lower() in PICTURE_ENDINGS:
            continue
        file = check_text(path, None, settings)
        for twin in files:
            if file.topic and (twin.topic, twin.language) == (file.topic, file.language):
                fault = Fault(f"{twin.path.name} is the same text.", "Keep one of the two.", path)
                file = replace(file, text=None, faults=(fault, *file.faults))
        files.append(file)
    return files


def check_text(path: Path, content: bytes | None, settings: Settings) -> TextFile:
    """It reads the content as if it were saved at the path, or with None the file that is there."""
    file, text = TextFile(path), None
    faults: list[Fault] = []
    try:
        topic, language, ending = named_by(path, settings)
        file = TextFile(path, topic, language)
        content = read_at_most(path, LARGEST) if content is None else content
        text = _read(path, content, topic, language, ending, faults.append)
    except InputError as error:
        faults += error.faults
    if any(fault.level is Level.ERROR for fault in faults):
        text = None
    elif text and not text.body:
        faults.append(remark(f"{path} is empty, and is left out."))
    return replace(file, text=text, faults=tuple(dict.fromkeys(faults)))


def _read(path: Path, content: bytes, topic: Topic, language: str, ending: str, note: Note) -> Text:
    """The readers are imported late, as most runs have no text to spend the time on."""
    if len(content) > LARGEST:
        text = f"it has more than the limit of {LARGEST // 10**6} MB."
        raise InputError.of(text, "Keep only what is needed.", path)
    # Windows makes a new Word document as a file of no bytes.
    if ending == "docx" and content:
        from railcst.documents.texts.word.reading import read_word

        return Text(topic, language, ending, content, read_word(content, Place(path), note))
    from railcst.documents.texts.markdown import read_markdown

    markdown, pictures = (
        markdown_of(content, language, Place(path), note),
        PictureFiles(path.parent),
    )
    body = read_markdown(markdown, language, pictures.url_of, Place(path), note)
    return Text(topic, language, ending, markdown.encode(), body, tuple(pictures.read.items()))


def _files(folder: Path) -> list[Path]:
    try:
        paths = sorted(folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        raise InputError.of(f"cannot be read ({error.strerror}).", at=folder) from None
    return [p for p in paths if not p.is_dir() and not _NO_TEXT.fullmatch(p.name.lower())]
