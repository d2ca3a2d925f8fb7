"""report.html: one file, which needs no network."""

import base64
from importlib.metadata import version

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from isosim.report import figures, tables
from isosim.scenario.result import Result, Study, study_of

_MOST_ROWS = 200
_MOST_FIGURES = 6


def page(result: Result) -> str:
    study = study_of(result)
    drawn = tables.governing_runs(study, _MOST_FIGURES)
    sound, verdict = tables.verdict(study)
    environment = Environment(
        loader=PackageLoader("isosim.report", "."), autoescape=True, undefined=StrictUndefined
    )
    return environment.get_template("report.html").render(
        title=study.scenario.title or "Seismic response",
        sound=sound,
        verdict=verdict,
        flags=tables.flag_lines(study, 30),
        sheets=tables.result_sheets(study, _MOST_ROWS),
        figures=[_figure(result, run) for run in drawn],
        runs=len(study.plan.scale),
        accuracy=_accuracy(study) if drawn else None,
        version=version("isosim"),
    )


def _figure(result: Result, run: int) -> dict[str, object]:
    study = study_of(result)
    image = None
    if np.isfinite(study.runs["energy_balance_error"][run]):
        storeys = study.plan.systems[study.plan.variant[run]].building.storeys
        histories = result.history(run), result.history(run, fixed_base=True)
        figure = figures.run_figure(*histories, np.array([storey.height for storey in storeys]))
        image = base64.b64encode(figures.render(figure, "svg")).decode()
    return {
        "run": run,
        "label": tables.run_label(study, run),
        "status": study.runs["status"][run],
        "image": image,
    }


def _accuracy(study: Study) -> tables.Sheet:
    shown, runs = tables.governing_runs(study, _MOST_ROWS), study.runs
    columns = {
        ("Effective period", "s"): runs["effective_period_s"],
        ("Effective damping", "%"): runs["effective_damping"] * 100,
        ("Residual displacement", "mm"): runs["residual_displacement_m"] * 1e3,
        ("Step", "ms"): runs["time_step_s"] * 1e3,
        ("Error estimate", "%"): runs["error_estimate"] * 100,
        ("Energy imbalance", "%"): runs["energy_balance_error"] * 100,
    }
    note = "The error estimate is the largest change in any peak when the step was last halved."
    listed: tables.Columns = {heading: values[shown].tolist() for heading, values in columns.items()}
    return tables.sheet("Effective properties and accuracy", {("Run", ""): shown, **listed}, note)
