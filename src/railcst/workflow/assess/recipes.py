"""The inputs of an assessment as a revision keeps them, and back again."""

import re
import unicodedata
from itertools import count
from pathlib import PurePath

from railcst.archive.record import Recipe
from railcst.archive.revision import Revision
from railcst.earlier_releases import TODAY
from railcst.errors import unheard
from railcst.inputs.figures.agency.codes import indicators_in_force
from railcst.inputs.files import InputFile
from railcst.inputs.sheets import Dialect
from railcst.method.poisson import DEFAULT_CONFIDENCE, Reading
from railcst.resources import ADOPTED_VALUES
from railcst.results.changes import compare
from railcst.results.stored import StoredResults, as_stored
from railcst.workflow.assess.assessing import assess_inputs
from railcst.workflow.assess.loading import Inputs
from railcst.workflow.assess.pdfs import refuse_pdfs


def recipe_of(inputs: Inputs) -> tuple[Recipe, dict[str, bytes]]:
    refuse_pdfs(inputs.figures)
    files: dict[str, bytes] = {}

    def keep(file: object) -> str:
        assert isinstance(file, InputFile)
        # Plain names survive every file system, and need no escaping in a manifest.
        plain = unicodedata.normalize("NFKD", file.path.name).encode("ascii", "ignore").decode()
        name = PurePath(re.sub(r"[^\w.-]", "_", plain).strip(".") or "input")
        paths = (f"inputs/{name.stem}{f'-{n}' if n > 1 else ''}{name.suffix}" for n in count(1))
        path = next(path for path in paths if path.lower() not in map(str.lower, files))
        files[path] = file.given
        return path

    recipe = Recipe.model_validate(
        {
            "figures": [keep(file) for file in inputs.figures],
            "accidents": keep(inputs.accidents[0]) if inputs.accidents else None,
            "further_accidents": [keep(file) for file in inputs.accidents[1:]],
            "checked": None if inputs.checked is None else keep(inputs.checked),
            "disputing": [keep(file) for file in inputs.disputing],
            "unanswered": [(*case, day) for case, day in inputs.unanswered.items()],
            "reference": keep(
                InputFile.read(ADOPTED_VALUES) if inputs.reference is None else inputs.reference
            ),
            "previous": [keep(file) for file in inputs.previous],
            "states": inputs.states,
            "step4": inputs.reading or Reading.PREDICTION,
            "confidence": inputs.confidence or DEFAULT_CONFIDENCE,
            "single_accident_rule": TODAY.single_accident,
            "finality_rule": TODAY.finality,
            "input_rules": TODAY.inputs,
            "decimal": inputs.dialect.decimal,
            "encoding": inputs.dialect.encoding,
            "indicators": indicators_in_force(inputs.dialect.indicators),
        }
    )
    return recipe, files


def inputs_of(revision: Revision) -> Inputs:
    def archived(name: str) -> InputFile:
        return InputFile(revision.path(name), revision.read(name), renamed=True, rules=recipe.rules)

    recipe = revision.record.recipe
    return Inputs(
        figures=[archived(name) for name in recipe.figures],
        accidents=[archived(n) for n in (recipe.accidents, *recipe.further_accidents) if n],
        checked=archived(recipe.checked) if recipe.checked else None,
        disputing=[archived(name) for name in recipe.disputing],
        unanswered={(state, category): day for state, category, day in recipe.unanswered},
        reference=archived(recipe.reference),
        previous=[archived(name) for name in recipe.previous],
        year=revision.record.year,
        states=recipe.states,
        reading=recipe.step4,
        confidence=recipe.confidence,
        dialect=Dialect(recipe.decimal, recipe.encoding, recipe.indicators),
    )


def recalculated(revision: Revision) -> StoredResults:
    """From the archived inputs, by the rule under which the revision was issued."""
    return as_stored(assess_inputs(inputs_of(revision), note=unheard).assessment)


def differing_states(revision: Revision) -> set[str]:
    """Those for which the archived inputs do not give the archived results."""
    rules = revision.record.recipe.rules
    issued, again = revision.results, recalculated(revision)
    return compare(issued.marked_under(rules), again.marked_under(rules)).states
