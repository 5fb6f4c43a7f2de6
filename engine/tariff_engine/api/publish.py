import json
from collections.abc import Sequence
from pathlib import Path

from attrs import evolve

from tariff_engine.analysis.study.file import Study, write_study
from tariff_engine.api.request import Request
from tariff_engine.api.study import compute, open_study, with_study
from tariff_engine.api.workbench.comparing import chosen_time
from tariff_engine.core.limits import MEGABYTE
from tariff_engine.core.problems import Place, Problem, counted, listed, refusal
from tariff_engine.core.progress import report_progress
from tariff_engine.core.records import frozen
from tariff_engine.output.files import check_destination, write_whole
from tariff_engine.publishing import bundle, packages, runtime
from tariff_engine.publishing.page import page
from tariff_engine.rulebook.library import PROPOSALS, SUFFIX
from tariff_engine.rulebook.version_names import with_paths
from tariff_engine.rulebook.versions import installed_library

# Most mail systems take no larger attachment.
_MAILABLE_BYTES = 20 * MEGABYTE
_USERS_FOLDER = "/work"


@frozen
class Published:
    path: Path
    size: int
    notices: tuple[Problem, ...]


def write(
    request: Request, output: Path | None, proposals: Sequence[Path] = (), runtime_copy: Path | None = None
) -> Published:
    if output is None or output.suffix.lower() not in (".html", ".htm"):
        raise refusal("The browser edition is written to an .html file.", "Add -o workbench.html.")
    study, inputs = "", list(filter(None, [runtime_copy]))
    if isinstance(request.data, Path) and request.data.suffix.lower() == ".toml":
        inputs.append(request.data)
        request, study, named = _built_in(request, open_study(request.data))
        proposals = list(dict.fromkeys(path.resolve() for path in (*proposals, *named)))
    inputs += [*request.inputs, *proposals]
    check_destination(output, inputs)
    notices: list[Problem] = []
    own, rules = _users_files(request, study, notices), _proposal_files(request, proposals)
    report_progress("Publishing", 0, 3)
    files = {f"/runtime/{name}": content for name, content in runtime.runtime_files(runtime_copy).items()}
    files |= packages.package_files() | rules
    report_progress("Publishing", 1, 3)
    try:
        files = bundle.prepared(files)
    except bundle.NotPrepared as reason:
        cause = f"The file works, but takes several times as long to start, because {reason}."
        notices.append(Problem(cause, "With Node.js 18 or later, the engine and the rules are compiled beforehand."))
    report_progress("Publishing", 2, 3)
    licences = [(f"Pyodide {runtime.VERSION}", bundle.asset("runtime-licences.txt")), *packages.package_licences()]
    content = page(files | own, licences)
    if len(content) > _MAILABLE_BYTES:
        notices.append(Problem("The file may be too large to mail.", "Leave out large tables, which readers can load."))
    write_whole(output, content, inputs)
    report_progress("Publishing", 3, 3)
    return Published(output, len(content), tuple(notices))


def _built_in(request: Request, study: Study) -> tuple[Request, str, list[Path]]:
    """The study's own data, its text as it will be in the file, and the proposals that it names by path."""
    tables = [each.table for each in (study.common, *study.scenarios.values())]
    if study.mapping or any(tables):
        remedy = "Put the tables, and any mapping.toml, in the folder that data names."
        raise refusal("A study with a table or a mapping of its own cannot be built in.", remedy, Place(study.file))
    request = evolve(request, data=None)
    # It is run here so that its author meets any fault, and not its readers.
    compute(request, study, with_details=False)
    request, paths = with_study(request, study), list[Path]()

    def built_in(path: Path) -> str:
        paths.append(path)
        return path.stem

    packages = {name: with_paths(study.packages[name], Path(study.file).parent, built_in) for name in study.names}
    assert isinstance(request.data, Path)
    return request, write_study(evolve(study, packages=packages, data=request.data.resolve().name, texts="")), paths


def _users_files(request: Request, study: str, notices: list[Problem]) -> dict[str, bytes]:
    """The data and texts, and the arguments with which the workbench opens them. No folder of the user's is named."""
    on = str(chosen_time(str(request.on), installed_library().versions[0])) if request.on else ""
    arguments, files = {"data": "", "texts": "", "on": on, "study": study}, dict[str, bytes]()
    if isinstance(request.data, Path):
        arguments["data"] = name = request.data.resolve().name
        folder = f"{_USERS_FOLDER}/{name}" if request.data.is_dir() else _USERS_FOLDER
        tables = request.dataset.paths
        files |= {f"{folder}/{path.name}": path.read_bytes() for path in tables}
        cause = f"The file holds your data: {listed((path.name for path in tables), most=40)}."
        notices.append(Problem(cause, "Anyone who has the file can read every cell. Without DATA it holds none."))
    if request.copies:
        arguments["texts"] = "texts"
        texts = packages.files_under(request.copies.folder, f"{_USERS_FOLDER}/texts")
        files |= texts
        notices.append(Problem(f"The file holds your copies of {counted(len(texts), 'document')}."))
    return files | {"/arguments.json": json.dumps(arguments).encode()}


def _proposal_files(request: Request, proposals: Sequence[Path]) -> dict[str, bytes]:
    """Each is checked, and goes among the shipped proposals under its file's name."""
    library, files = installed_library(), {}
    taken = {*library.proposals, *library.versions}
    for path in proposals:
        if path.suffix != SUFFIX or path.stem in taken or not path.stem.replace("-", "").replace("_", "").isalnum():
            remedy = f"Give it a name of its own, in letters, digits and hyphens, that ends in {SUFFIX}."
            raise refusal("A proposal cannot be built in under this name.", remedy, Place(str(path)))
        request.book(str(path))
        taken.add(path.stem)
        files[f"{packages.SHIPPED}/rules/{PROPOSALS}/{path.name}"] = path.read_bytes()
    return files
