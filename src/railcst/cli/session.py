"""From the shared options to settings and an assessment."""

from collections.abc import Mapping
from typing import Any

from railcst.cli.terminal import Terminal
from railcst.settings import Settings, load_settings, override
from railcst.workflow.assessing import Assessed, assess_inputs
from railcst.workflow.loading import Inputs, gather

_SETTINGS_KEYS = ("accidents", "reference", "previous", "step4", "decimal", "encoding")


class Session:
    """Takes a command's parameters by name. An option overrides the settings' key of that name."""

    def __init__(self, parameters: Mapping[str, Any]) -> None:
        self._parameters = dict(parameters)
        self.terminal = Terminal()
        given = {key: parameters.get(key) for key in _SETTINGS_KEYS}
        settings = override(
            load_settings(parameters["config"]), data=parameters.get("files"), **given
        )
        if roots := parameters.get("trust"):
            signing = settings.signing.model_copy(update={"trust": tuple(roots)})
            settings = settings.model_copy(update={"signing": signing})
        self.settings: Settings = settings

    def inputs(self) -> Inputs:
        return gather(self.settings, self._parameters["year"], self._parameters["states"] or ())

    def assess(self) -> Assessed:
        archive = self.settings.archive if self.settings.method.earlier_from_archive else None
        assessed = assess_inputs(self.inputs(), self.terminal.note, archive)
        self.terminal.warn(assessed.assessment.doubts)
        return assessed
