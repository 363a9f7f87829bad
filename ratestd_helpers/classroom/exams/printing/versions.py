"""Making many versions' papers and keys as data, on all the processors if they are slow to make."""

import multiprocessing
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from time import process_time

from ....formats.notebooks import Json
from ...publishing.publication import Publication
from ..contents import Exam
from . import answers, questions
from .rich_text import Pictures

Wanted = tuple[str, bool]  # a version, and whether it is in large print
_SECONDS_EACH = 8  # of work, for which another process is worth its start
_MOST_PROCESSES = 8


@dataclass(frozen=True)
class Version:
    """A version in one size of print."""

    blocks: list[Json]
    key: list[Json]
    pictures: Pictures


def made_for(
    exam: Exam, publication: Publication, wanted: Sequence[Wanted]
) -> dict[Wanted, Version]:
    """Each of the wanted versions. The first few show how long the others will take."""
    folder = publication.units[exam.unit]
    made = _made(exam, folder, wanted[:1])  # this one loads the libraries too
    start = process_time()
    made |= _made(exam, folder, wanted[1:3])
    rest = list(wanted[3:])
    seconds = (process_time() - start) / 2 * len(rest)
    processes = min(int(seconds / _SECONDS_EACH), os.cpu_count() or 1, _MOST_PROCESSES)
    if processes < 2:
        return made | _made(exam, folder, rest)
    rest.sort(key=lambda each: exam.numbers_of(each[0]))  # those that share a drawing stay together
    size = -(-len(rest) // processes)
    shares = [rest[first : first + size] for first in range(0, len(rest), size)]
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        for job in [pool.submit(_apart, publication, exam.unit, share) for share in shares]:
            made |= job.result()
    return made


def _apart(publication: Publication, unit: str, wanted: Sequence[Wanted]) -> dict[Wanted, Version]:
    return _made(Exam(publication, unit), publication.units[unit], wanted)


def _made(exam: Exam, folder: Path, wanted: Sequence[Wanted]) -> dict[Wanted, Version]:
    made = {}
    for version, is_large in wanted:
        contents = exam.on(version)
        pictures = Pictures()
        blocks = questions.blocks(contents, is_large, pictures, folder)
        made[version, is_large] = Version(blocks, answers.key(contents), pictures)
    return made
