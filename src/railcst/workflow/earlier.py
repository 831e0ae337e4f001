"""The results of earlier years, for step 3: those given, and those in the archive."""

from collections.abc import Mapping, Sequence

from railcst.errors import InputError
from railcst.inputs.files import InputFile
from railcst.method.assessment import ASSESSMENTS_IN_HISTORY
from railcst.method.evidence import Recorded
from railcst.method.figures import Category
from railcst.results.stored import read_results
from railcst.settings import Settings
from railcst.states import require_state
from railcst.workflow.loading import Note
from railcst.workflow.trusting import newest_trusted


def recorded_results(
    previous: Sequence[InputFile], year: int
) -> Mapping[tuple[int, str, Category], Recorded]:
    recorded: dict[tuple[int, str, Category], Recorded] = {}
    for file in previous:
        results = read_results(file.name, file.given)
        if results.year >= year:
            raise InputError(
                f"{file.name}: these are the results of {results.year}. "
                f"--previous takes those of years before {year}."
            )
        for finding in results.findings:
            state = require_state(finding.state, file.name)
            if "2" not in finding.steps:
                raise InputError(f"{file.name}: {state} {finding.category} lacks step 2. Add it.")
            entry = Recorded(finding.steps["2"], finding.result)
            if recorded.setdefault((results.year, state, finding.category), entry) != entry:
                raise InputError(
                    f"{file.name}: contradicts other results of {results.year} on {state} "
                    f"{finding.category}. Give only the newest revision of each year."
                )
    return recorded


def with_archived(
    given: Sequence[InputFile], settings: Settings, year: int, note: Note
) -> Sequence[InputFile]:
    if not settings.archive.is_dir():
        return given
    covered, previous = {read_results(file.name, file.given).year for file in given}, list(given)
    for earlier in range(year - ASSESSMENTS_IN_HISTORY + 1, year):
        revision = None if earlier in covered else newest_trusted(settings, earlier, note)
        if revision and not revision.record.specimen:
            previous.append(InputFile(revision.path("results.json"), revision.read("results.json")))
            note(f"The results of {earlier} are taken from {revision.folder}.")
    return previous
