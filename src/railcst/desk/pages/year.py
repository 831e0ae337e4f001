"""The first page says where the year stands. Another follows long work until it is done."""

from copy import copy
from datetime import date

from flask import Blueprint, abort

from railcst.desk.context import Page, asked_year, desk, done, office, render
from railcst.workflow.prepare.new_office import start
from railcst.workflow.prepare.seals import is_for_practice

pages = Blueprint("year", __name__)


@pages.get("/")
def overview() -> Page:
    own = office()
    if not own.is_set_up:
        return render("set_up", folder=own.folder.resolve())
    progress = own.progress(asked_year())
    years = {progress.year, *(each.year for each in own.years())}
    return render(
        "year",
        progress=progress,
        today=date.today(),
        practice=is_for_practice(own.settings),
        figure_faults=own.assessed(asked_year()).faults if own.has_figures else (),
        other_years=sorted(years - {progress.year}),
    )


@pages.post("/set-up")
def set_up() -> Page:
    start(office().folder)
    return done(".overview", "This folder is set up")


@pages.get("/work/<name>")
def work(name: str) -> Page:
    job = copy(desk().jobs.by_id.get(name) or abort(404))  # it may end while the page is filled
    if job.outcome is None:
        return render("work", job.faults, job=job)[0]
    return render(f"done/{job.kind}", job=job, **job.outcome)
