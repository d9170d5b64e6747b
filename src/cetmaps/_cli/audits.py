"""The command that judges maps, pictures and PDFs."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image

from .._base.messages import Progress
from .._evaluate.audit import audit
from .._evaluate.findings import Finding, as_report
from .._evaluate.images import judge
from .._recover.loading import pictures
from .arguments import MAP_HELP, Command, add_reading, load_map, save_figure

_KEYS = (
    "name kind ok evenness evenness_by_viewer worst_step flat_spots false_features suits_relief "
    "contrast_left ambiguous"
)


class _Report(NamedTuple):
    """What is said of one argument: as text, as JSON, and as functions that draw its sheets."""

    text: str
    record: dict[str, Any]
    sheets: list[Callable[[], Any]]


def _declare(parser: ArgumentParser) -> None:
    """Declare the arguments of ``audit``."""
    parser.add_argument("maps", nargs="+", metavar="MAP", help=f"{MAP_HELP}; or a picture or a PDF")
    parser.add_argument(
        "--json", action="store_true", help="print a JSON list, one object for each"
    )
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw the sheet; for several, FILE is numbered"
    )
    add_reading(parser)


def _audit(options: Namespace) -> int:
    """Print a report on each map or picture, and return 1 if any has a fault."""
    reports, progress, failure = [], Progress(len(options.maps)), None
    for text in options.maps:
        if not _is_picture(text) or options.input_format:
            reports.append(_of_map(text, options))
        else:
            try:
                reports.append(_of_picture(text, bool(options.plot)))
            except (ValueError, OSError) as error:  # the other figures still get their verdict
                failure = failure or error
                record = {"name": text, "ok": False, "verdict": "not judged", "error": str(error)}
                reports.append(_Report(f"{text}: not read", record, []))
        progress.add(1)
    if options.plot:
        _save_sheets([sheet for report in reports for sheet in report.sheets], options.plot)
    records, texts = [r.record for r in reports], [r.text for r in reports]
    print(json.dumps(records, indent=2) if options.json else "\n\n".join(texts))
    if failure:
        raise failure
    return int(any(record["verdict"] == "fault" for record in records))


def _save_sheets(sheets: list[Callable[[], Any]], path: Path) -> None:
    """Draw each sheet into its own file. Several files are numbered."""
    for number, sheet in enumerate(sheets, 1):
        save_figure(sheet(), path.with_stem(f"{path.stem}-{number}") if len(sheets) > 1 else path)


def _is_picture(text: str) -> bool:
    """Tell whether an argument has the extension of a picture or a PDF."""
    return Path(text).suffix.lower() in {*Image.registered_extensions(), ".pdf"}


def _record(finding: Finding) -> dict[str, Any]:
    """Return a finding as an object of the JSON."""
    record = {key: getattr(finding, key) for key in ("code", "message", "fault", "verdict")}
    if finding.page:
        record["page"] = finding.page
    return record


def _of_map(text: str, options: Namespace) -> _Report:
    """Audit a colour map."""
    report = audit(load_map(text, options))
    record = {key: getattr(report, key) for key in _KEYS.split()}
    record["verdict"] = "ok" if report.ok else "fault"
    record["findings"] = [_record(finding) for finding in report.findings]
    return _Report(str(report), record, [report.plot])


def _of_picture(path: str, plotted: bool) -> _Report:
    """Audit each page of a picture or a PDF."""
    names, lines = [], []
    records: list[dict[str, Any]] = []
    sheets: list[Callable[[], Any]] = []
    for picture in pictures(path, crop=True):
        maps, findings = judge(picture)
        names += maps
        records += map(_record, findings)
        page = f"Page {picture.page}. " if picture.page else ""
        lines += [f"{f.verdict.capitalize() + ':':<6} {page}{f.message}" for f in findings]
        if plotted and (maps or not page):
            from .._evaluate.sheet import draw_marks

            sheets.append(partial(draw_marks, picture, findings))
    faults = sum(record["fault"] for record in records)
    if faults:
        verdict, ok, summary = "fault", False, "1 fault" if faults == 1 else f"{faults} faults"
    elif any(record["verdict"] == "not judged" for record in records):
        verdict, ok, summary = "not judged", None, "partly not judged" if names else "not judged"
    else:
        verdict, ok, summary = "ok", True, "ok"
    nothing = "no colour-mapped data" if ok else "no colour map found"
    title = f"{path}: {', '.join(dict.fromkeys(names)) or nothing}, {summary}"
    record = {"name": path, "kind": "picture", "ok": ok, "verdict": verdict}
    return _Report(as_report(title, lines), record | {"maps": names, "findings": records}, sheets)


COMMANDS = {
    "audit": Command(
        "judge maps, pictures or PDFs, and exit with 1 if one fails",
        "cet_linear_kry --plot sheet.png",
        _declare,
        _audit,
    )
}
