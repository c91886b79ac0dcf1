"""The commands that set and mark homework."""

import secrets
from datetime import datetime
from pathlib import Path

import click

from ...core.errors import InputError
from ...core.files import write_new
from ...display.outline import one_line
from .paths import FOLDER, NEW_FILE, ExpandedPath

EXISTING_FILE = ExpandedPath(exists=True, dir_okay=False, path_type=Path)
MOMENT = click.DateTime(["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S"])
ID_COLUMN = click.option("--id-column", metavar="NAME", help="The roster's column of IDs, if it is not found.")


@click.command()
@click.argument("folder", metavar="DOWNLOAD", type=ExpandedPath(exists=True, path_type=Path))
@click.option("--course", help="The course key that you gave out. Notebooks with another are flagged.")
@click.option("-o", "--output", type=NEW_FILE, help="Default: gradebook.csv in the folder, or beside the zip.")
@click.option("--set", "set_files", type=EXISTING_FILE, multiple=True, help="The TOML file of a set of your own.")
@click.option("--roster", type=EXISTING_FILE, help="The platform's exported gradebook, to fill in as upload.csv.")
@click.option("--column", metavar="NAME", help="The roster's column for these marks. Moodle's worksheet needs none.")
@click.option("--points", type=click.FloatRange(0.01, 10_000), help="What it is out of. Default: as the roster says.")
@ID_COLUMN
@click.option("--homework", metavar="NAME", help="The set that was due, if the files are for several.")
@click.option("--feedback", type=FOLDER, help="A folder for a page of feedback for each student.")
@click.option("--marks", type=EXISTING_FILE, multiple=True, help="A sheet of your own marks that lies elsewhere.")
@click.option("--due", type=MOMENT, metavar="'2027-03-05 17:00'", help="The deadline, for Blackboard and Brightspace.")
@click.option("--full-marks", metavar="PART", multiple=True, help="Give everyone full marks for this part, such as 2b.")
@click.option("--late-penalty", metavar="10%", help="Take this much of the marks available off late work. Or 10%/day.")
@click.option("--waive", metavar="ID", multiple=True, help="Spare this student the late penalty.")
@click.option("--no-solutions", is_flag=True, help="Leave the right answers and the working out of the feedback.")
@click.option("--skip-drafts", is_flag=True, help="Leave Moodle's drafts out of the upload and the hand-back zip.")
def grade(
    folder: Path,
    course: str | None,
    output: Path | None,
    set_files: tuple[Path, ...] = (),
    roster: Path | None = None,
    column: str | None = None,
    points: float | None = None,
    id_column: str | None = None,
    homework: str | None = None,
    feedback: Path | None = None,
    marks: tuple[Path, ...] = (),
    due: datetime | None = None,
    full_marks: tuple[str, ...] = (),
    late_penalty: str | None = None,
    waive: tuple[str, ...] = (),
    no_solutions: bool = False,
    skip_drafts: bool = False,
) -> None:
    """Mark homework notebooks without running them.

    DOWNLOAD is a folder, or the zip from Canvas, Moodle, Blackboard or Brightspace.
    This writes a gradebook, a class summary and a sheet for your own marks. No file is ever overwritten.
    """
    from ...homework.marking.adjustments import Adjustments, unused_deadline
    from ...homework.marking.gradebook import mark_folder, write_results
    from ...homework.marking.hand_marks import HandMarks, sheets_in
    from ...homework.marking.upload import Upload
    from ...homework.sets import read_set

    if not roster and any([column, points, id_column, skip_drafts]):
        raise click.UsageError("--column, --points, --id-column and --skip-drafts go with --roster FILE.")
    if homework and not (roster or full_marks):
        raise click.UsageError("--homework goes with --roster FILE or --full-marks PART.")
    if no_solutions and not feedback:
        raise click.UsageError("--no-solutions goes with --feedback FOLDER.")
    adjustments = Adjustments(full_marks, late_penalty, waive)
    home = folder if folder.is_dir() else folder.parent
    output = output or home / "gradebook.csv"
    upload = Upload(roster, column or "", points, id_column, skip_drafts=skip_drafts) if roster else None
    by_hand = HandMarks([*sheets_in(home, output.parent), *marks])
    ours = [*set_files, *marks, *filter(None, [roster])]
    records = mark_folder(folder, course, own_sets=[read_set(path) for path in set_files], due=due, ignore=ours)
    if upload:
        upload.place(records)
    adjustments.apply(records, homework)
    by_hand.apply(records)
    if upload:
        upload.fill(records, homework)
    notes = [*adjustments.notes, *(unused_deadline(records) if due else ())]
    lines = write_results(records, by_hand, output, upload, feedback, with_solutions=not no_solutions, notes=notes)
    # Everything is written before anything is printed, so that a closed pipe cannot leave half of it.
    for line in list(lines):
        click.echo(one_line(line))


@click.command()
@click.argument("student_id", metavar="ID")
@click.option("--course", default="demo", show_default=True, help="The course key that you gave out.")
@click.option("--homework", "names", multiple=True, help="A set's name, such as signs, or its file. Default: all ours.")
def key(student_id: str, course: str, names: tuple[str, ...]) -> None:
    """Print the worked key for a student's ID."""
    from ...homework import SETS, Assignment
    from ...homework.sets import named_set

    click.echo("\n\n\n".join(Assignment(named_set(name), course, student_id).key() for name in names or SETS))


@click.command("homework")
@click.argument("file", type=EXISTING_FILE)
@click.option("--course", default="demo", show_default=True, help="The course key to put in the notebook.")
@click.option("-o", "--output", type=NEW_FILE, help="Default: the set's name, beside FILE. Never overwritten.")
def make_homework(file: Path, course: str, output: Path | None) -> None:
    """Make the notebook for a set of your own, from its TOML file."""
    from ...homework.notebook.own_set import notebook_for
    from ...homework.sets import read_set

    homework = read_set(file)
    path = write_new(output or file.with_name(f"{homework.name}.ipynb"), notebook_for(homework, course))
    click.echo(f"Give out {path}\nKeep {file}: it holds the answers, and marking needs it as --set.")


@click.command()
@click.argument("name", metavar="SET")
@click.option("--roster", type=EXISTING_FILE, help="An exported gradebook or a list of IDs: a paper for each student.")
@ID_COLUMN
@click.option("--versions", "count", type=click.IntRange(1, 26), help="Or this many versions, with no names on them.")
@click.option("--title", help="The heading of each paper.")
@click.option("--secret", help="From an earlier key, to print the same papers again. Default: a new one.")
@click.option("-o", "--output", type=FOLDER, default="quiz", show_default=True, help="The folder to write in.")
def quiz(
    name: str,
    roster: Path | None,
    id_column: str | None,
    count: int | None,
    title: str | None,
    secret: str | None,
    output: Path,
) -> None:
    """Write papers to print, and a separate key. SET is a set's name, such as signs, or the file of your own."""
    from ...homework.pages.feedback import write_pages
    from ...homework.pages.quiz import on_roster, quiz_pages, versions
    from ...homework.sets import named_set

    if (roster is None) == (count is None):
        raise InputError("Give either --roster FILE, for a paper each, or --versions N.")
    homework, candidates = named_set(name), on_roster(roster, id_column) if roster else versions(count or 0)
    papers, answers = quiz_pages(homework, candidates, (secret or "").strip() or secrets.token_hex(8), title)
    folder = write_pages(output.resolve(), {"papers.html": papers, "key.html": answers})
    span = one_line(f"{candidates[0].label} to {candidates[-1].label}")
    click.echo(f"Papers for {span}, {len(candidates)} in all: {folder / 'papers.html'}")
    click.echo(f"The key, to keep to yourself: {folder / 'key.html'}")


COMMANDS = [grade, key, make_homework, quiz]
