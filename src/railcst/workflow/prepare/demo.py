"""The whole year's work on the bundled figures, as specimens."""

import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from railcst.archive.alterations import GIT_ATTRIBUTES, NO_CONVERSION
from railcst.archive.bag import PAYLOAD
from railcst.documents.content.edition import Edition
from railcst.errors import remark
from railcst.resources import DATA, EXAMPLE_FIGURES
from railcst.settings import DEFAULT_FILE, Settings
from railcst.signing.seal import Seal
from railcst.signing.specimen_key import throwaway_key
from railcst.states import require_state
from railcst.storage.files import refuse_unwritable, replace_file
from railcst.storage.output_folder import publish_folder, set_aside_if_edited
from railcst.workflow.assess.assessing import Assessed, assess_inputs
from railcst.workflow.assess.loading import Inputs, read_files
from railcst.workflow.feedback import Feedback
from railcst.workflow.prepare.seals import make_practice_seal
from railcst.workflow.publish.editions import edition_of
from railcst.workflow.publish.issuing import sealed_bag


@dataclass(frozen=True)
class Demo:
    assessed: Assessed
    edition: Edition


def issue_specimens(
    folder: Path,
    languages: Iterable[str],
    states: Sequence[str],
    jobs: int | None,
    feedback: Feedback,
) -> Demo:
    """Replaces the last demo's files, archive included, and nothing else in the folder."""
    refuse_unwritable(folder)
    codes = [require_state(state, "--state") for state in states]
    assessed = assess_inputs(Inputs(read_files([EXAMPLE_FIGURES]), states=codes), feedback.note)
    toml = _settings(assessed.assessment.scope.states)
    settings = Settings.model_validate(tomllib.loads(toml), context=folder)
    edition = replace(
        edition_of(assessed, settings, languages, feedback.note, texts=DATA / "texts"),
        revision=1,
        specimen=True,
    )
    key, certificate = throwaway_key()
    seal = Seal(key, settings.signing.model_copy(update={"trust": ()}))
    bag = sealed_bag(assessed, edition, seal, None, jobs, feedback)

    year = assessed.assessment.year
    files = {f"archive/{year}/r1/{name}": content for name, content in bag.items()}
    files |= {
        f"{year}/{name.removeprefix(PAYLOAD)}": content
        for name, content in bag.items()
        if name.startswith(PAYLOAD)
        and not name.startswith((f"{PAYLOAD}inputs/", f"{PAYLOAD}texts/"))
    }
    files |= _office_files(toml) | {
        "specimen-root.pem": certificate,
        f"archive/{GIT_ATTRIBUTES}": NO_CONVERSION,
    }
    if kept := set_aside_if_edited(folder, "archive"):
        feedback.note(remark(f"The last demo's archive had been changed, and was kept as {kept}."))
    publish_folder(folder, files, feedback.note)
    return Demo(assessed, edition)


def practice_office(folder: Path) -> None:
    """It is the demo's office before anything is issued. One that is there stays as it is."""
    if not (folder / DEFAULT_FILE).exists():
        states = {line[:2] for line in EXAMPLE_FIGURES.read_text("utf-8").splitlines()[1:]}
        toml = _settings(sorted(states)).replace('trust = ["specimen-root.pem"]\n', "")
        for name, content in _office_files(toml).items():
            replace_file(folder / name, content)
        make_practice_seal(folder / DEFAULT_FILE)


def _settings(states: Iterable[str]) -> str:
    return (DATA / "demo" / DEFAULT_FILE).read_text(encoding="utf-8") + "".join(
        f'\n[recipients.{code}]\nemail = "{code.lower()}@example.org"\n'
        f'authority_email = "{code.lower()}-authority@example.org"\n'
        for code in states
    )


def _office_files(toml: str) -> dict[str, bytes]:
    texts = {p.relative_to(DATA).as_posix(): p.read_bytes() for p in DATA.glob("texts/*/*.md")}
    return texts | {"figures.csv": EXAMPLE_FIGURES.read_bytes(), str(DEFAULT_FILE): toml.encode()}
