"""From the settings and a command's options to an assessment."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from railcst.cli.options import AssessmentOptions
from railcst.cli.terminal import Terminal
from railcst.overrides import Overrides
from railcst.settings import load_settings, override
from railcst.workflow.assess.assessing import Assessed, assess_inputs
from railcst.workflow.assess.loading import gather


class Session:
    def __init__(self, config: Path | None, options: Overrides | None = None) -> None:
        self.terminal = Terminal()
        self.settings = override(load_settings(config), options or Overrides())

    @classmethod
    def of(cls, options: AssessmentOptions) -> "Session":
        names = {field.name for field in fields(Overrides)} & vars(options).keys()
        return cls(options.config, Overrides(**{name: getattr(options, name) for name in names}))

    def assess(self, year: int | None, states: Sequence[str] | None) -> Assessed:
        inputs = gather(self.settings, year, states or ())
        assessed = assess_inputs(inputs, self.terminal.note, self.settings)
        self.terminal.warn(assessed.assessment.doubts)
        return assessed
