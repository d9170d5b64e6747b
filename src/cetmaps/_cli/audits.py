"""The command that judges maps, pictures and PDFs."""

import json
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

from .._evaluate.audit import audit
from .._evaluate.findings import Finding
from .._evaluate.images import judge
from .._messages import Progress
from .._raster.writing import protect
from .._recover.pictures import pictures
from .arguments import MAP_HELP, Command, add_reading, load_map, map_file, save_figure

_KEYS = (
    "name kind ok evenness evenness_by_viewer worst_step flat_spots false_features suits_relief "
    "contrast_left ambiguous"
)


class _Report(NamedTuple):
    text: str
    record: dict[str, Any]
    sheets: list[Callable[[], Any]]


def _declare(parser: ArgumentParser) -> None:
    parser.add_argument("maps", nargs="+", metavar="MAP", help=f"{MAP_HELP}; or a picture or a PDF")
    parser.add_argument(
        "--json", action="store_true", help="print a JSON list, one object for each"
    )
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw the sheet; for several, FILE is numbered"
    )
    add_reading(parser)


def _audit(options: Namespace) -> int:
    reports, progress, failure = [], Progress(len(options.maps)), None
    for text in options.maps:
        if not _is_picture(text) or options.input_format:
            reports.append(_of_map(text, options))
        else:
            try:
                reports.append(_of_picture(text, bool(options.plot)))
            except (ValueError, OSError) as error:  # the other figures still get their verdict
                failure = failure or error
                reports.append(
                    _Report(
                        f"{text}: not read", {"name": text, "ok": False, "error": str(error)}, []
                    )
                )
        progress.add(1)
    sheets = [sheet for report in reports for sheet in report.sheets] if options.plot else []
    for number, sheet in enumerate(sheets, 1):
        path = (
            options.plot.with_stem(f"{options.plot.stem}-{number}") if sheets[1:] else options.plot
        )
        protect(path, *map(map_file, options.maps))
        save_figure(sheet(), path)
    records, texts = [r.record for r in reports], [r.text for r in reports]
    print(json.dumps(records, indent=2) if options.json else "\n\n".join(texts))
    if failure:
        raise failure
    return 0 if all(record["ok"] for record in records) else 1


def _is_picture(text: str) -> bool:
    return Path(text).suffix.lower() in {*Image.registered_extensions(), ".pdf"}


def _record(finding: Finding) -> dict[str, Any]:
    record = {"code": finding.code, "message": finding.message, "fault": finding.fault}
    return record | ({"page": finding.page} if finding.page else {})


def _of_map(text: str, options: Namespace) -> _Report:
    report = audit(load_map(text, options))
    record = {key: getattr(report, key) for key in _KEYS.split()}
    return _Report(
        str(report), record | {"findings": list(map(_record, report.findings))}, [report.plot]
    )


def _of_picture(path: str, plotted: bool) -> _Report:
    names, lines = [], []
    records: list[dict[str, Any]] = []
    sheets: list[Callable[[], Any]] = []
    for picture in pictures(path):
        maps, findings = judge(picture)
        names += maps
        records += map(_record, findings)
        page = f"Page {picture.page}. " if picture.page else ""
        lines += [f"{'Fault:' if f.fault else 'Note: '} {page}{f.message}" for f in findings]
        if plotted and (maps or not page):
            from .._evaluate.marks import draw_marks

            sheets.append(partial(draw_marks, picture, findings))
    faults = sum(record["fault"] for record in records)
    verdict = f"{faults} fault{'s' * (faults > 1)}" if faults else "ok"
    title = f"{path}: {', '.join(dict.fromkeys(names)) or 'no colour map found'}, {verdict}"
    wrapped = [
        textwrap.fill(line, 96, initial_indent="  ", subsequent_indent=" " * 9) for line in lines
    ]
    record = {"name": path, "kind": "picture", "ok": not faults, "maps": names, "findings": records}
    return _Report("\n".join([title, *wrapped]), record, sheets)


COMMANDS = {
    "audit": Command(
        "judge maps, pictures or PDFs, and exit with 1 if one fails",
        "cet_linear_kry --plot sheet.png",
        _declare,
        _audit,
    )
}
