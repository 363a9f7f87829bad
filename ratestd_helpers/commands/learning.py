"""The learner's commands."""

import argparse

from ..errors import listed
from ..materials import handed_out
from .terminal import agrees, remark, serve


def learn(given: argparse.Namespace) -> None:
    """Bring a learner's workspace up to date, and open it where they left off."""
    from .. import lab
    from ..study import progress
    from ..study.workspace import Workspace

    port = lab.free_port(given.port)
    workspace = Workspace(given.folder)
    remark(workspace.warnings())
    fresh = workspace.prepare()
    print(f"Your work is kept in {given.folder}")
    if 0 < len(fresh) < len(handed_out()):
        print(f"Brought in from the course: {listed(fresh)}.")
    notebook = progress.where_to_go_on(workspace)
    for unit in workspace.outdated():
        print(f"Your {unit} differs from the course's present one.")
        if given.update or agrees("Carry your answers into the new one? The old file is kept."):
            from ..study.updating import carry_over

            carried, kept = carry_over(workspace, unit)
            print(f"  Carried over {carried} of your cells. The old file is {kept.name}.")
        else:
            print("  It stays as it is. To carry your answers into the new one, add --update.")
    stop = "press Ctrl+C here. Your work is saved as you go."
    serve(lab.Lab.on(given.folder, notebook, port), notebook.stem, stop, given)


def score(given: argparse.Namespace) -> None:
    """Score a notebook or a workspace."""
    from ..study import confined, progress, summary

    with confined.open_sandbox() as sandbox:
        standings = progress.of_path(given.path, sandbox)
    text = summary.as_json(standings) if given.json else summary.as_text(standings)
    print(text or "There is nothing to mark yet. Answer a question, and save the notebook.")
