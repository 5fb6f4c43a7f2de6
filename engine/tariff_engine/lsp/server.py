"""Answers an editor's requests from `api.editing`, and converts between its positions and the protocol's."""

import asyncio
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path, uri_scheme

from tariff_engine.api.editing import Extent, Mark, RuleText, Symbol, stop_writing
from tariff_engine.core.problems import Fix, TariffError

# How long typing must pause before the rules are checked.
_PAUSE_SECONDS = 0.25
_KINDS = {
    "function": types.CompletionItemKind.Function,
    "input": types.CompletionItemKind.Field,
    "rows": types.CompletionItemKind.Reference,
    "parameter": types.CompletionItemKind.Constant,
    "reading": types.CompletionItemKind.Enum,
    "option": types.CompletionItemKind.EnumMember,
    "entity": types.CompletionItemKind.Class,
    "keyword": types.CompletionItemKind.Keyword,
}


class RuleServer(LanguageServer):
    def __init__(self) -> None:
        super().__init__("tariff", "1")
        self._texts: dict[str, RuleText] = {}
        self._marks: dict[str, list[Mark]] = {}
        self._pending: asyncio.TimerHandle | None = None

    def rules(self, uri: str) -> RuleText:
        if uri not in self._texts:
            unsaved = {str(_path(each)): document.source for each, document in self.workspace.text_documents.items()}
            self._texts[uri] = RuleText(self.workspace.get_text_document(uri).source, _path(uri), unsaved=unsaved)
        return self._texts[uri]

    def marks(self, uri: str) -> list[Mark]:
        if uri not in self._marks:
            self._marks[uri] = self.rules(uri).marks()
        return self._marks[uri]

    def changed(self, uri: str) -> None:
        """One file's change can mend or break any other, so all that are open are checked again, that one first."""
        self._texts.clear()
        self._marks.clear()
        self._check_later(sorted(self.workspace.text_documents, key=lambda each: each != uri), _PAUSE_SECONDS)

    def _check_later(self, uris: list[str], delay: float) -> None:
        if self._pending:
            self._pending.cancel()
        self._pending = asyncio.get_running_loop().call_later(delay, self._check, uris) if uris else None

    def _check(self, uris: list[str]) -> None:
        self._check_later(uris[1:], _PAUSE_SECONDS)
        document = self.workspace.get_text_document(uris[0])
        diagnostics = [self.diagnostic(document.uri, mark) for mark in self.marks(document.uri)]
        self.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(document.uri, diagnostics, document.version)
        )

    def diagnostic(self, uri: str, mark: Mark) -> types.Diagnostic:
        corrections = "".join(f"\n{fix.title or 'Corrected'}: {fix.text.strip()}" for fix in mark.fixes)
        where = self.location(uri, mark.extent).range
        return types.Diagnostic(
            where, mark.problem.message + corrections, types.DiagnosticSeverity.Error, source="tariff"
        )

    def location(self, uri: str, extent: Extent) -> types.Location:
        uri = from_fs_path(extent.path) if extent.path else uri
        where = types.Range(types.Position(*extent.start), types.Position(*extent.end))
        if document := self.workspace.text_documents.get(uri):
            where = document.range_to_client_units(where)
        return types.Location(uri, where)

    def asked(self, params: Any) -> tuple[RuleText, tuple[int, int]]:
        uri = params.text_document.uri
        at = self.workspace.get_text_document(uri).position_from_client_units(params.position)
        return self.rules(uri), (at.line, at.character)

    def edit(self, uri: str, fix: Fix) -> types.TextEdit:
        last = self.workspace.get_text_document(uri).lines[fix.last_line - 1].rstrip("\r\n")
        extent = Extent((fix.first_line - 1, 0), (fix.last_line - 1, len(last)))
        return types.TextEdit(self.location(uri, extent).range, fix.text)


server = RuleServer()


def serve() -> None:
    stop_writing()
    server.start_io()


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def _opened(params: types.DidOpenTextDocumentParams) -> None:
    server.changed(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def _edited(params: types.DidChangeTextDocumentParams) -> None:
    server.changed(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def _saved(params: types.DidSaveTextDocumentParams) -> None:
    server.changed(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def _closed(params: types.DidCloseTextDocumentParams) -> None:
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))
    server.changed(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix]))
def _fixes(params: types.CodeActionParams) -> list[types.CodeAction]:
    uri, asked = params.text_document.uri, params.range
    return [
        types.CodeAction(
            title=f"{fix.title or 'Correct to'}: {' '.join(fix.text.split())}",
            kind=types.CodeActionKind.QuickFix,
            diagnostics=[server.diagnostic(uri, mark)],
            is_preferred=len(mark.fixes) == 1,
            edit=types.WorkspaceEdit({uri: [server.edit(uri, fix)]}),
        )
        for mark in server.marks(uri)
        if mark.extent.start[0] <= asked.end.line and asked.start.line <= mark.extent.end[0]
        for fix in mark.fixes
    ]


@server.feature(types.TEXT_DOCUMENT_HOVER)
def _hover(params: types.HoverParams) -> types.Hover | None:
    rules, at = server.asked(params)
    symbol = rules.symbol_at(at)
    return types.Hover(_described(symbol)) if symbol else None


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def _definition(params: types.DefinitionParams) -> list[types.Location]:
    rules, at = server.asked(params)
    return [server.location(params.text_document.uri, each) for each in rules.definitions(at)]


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
def _references(params: types.ReferenceParams) -> list[types.Location]:
    rules, at = server.asked(params)
    found = rules.references(at, params.context.include_declaration)
    return [server.location(params.text_document.uri, each) for each in found]


@server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(["."]))
def _completion(params: types.CompletionParams) -> list[types.CompletionItem]:
    rules, at = server.asked(params)
    return [
        types.CompletionItem(
            each.name,
            kind=_KINDS.get(each.kind, types.CompletionItemKind.Variable),
            detail=each.signature,
            documentation=each.summary,
            sort_text=f"{order:05}",
        )
        for order, each in enumerate(rules.completions(at))
    ]


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def _formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    rules = server.rules(params.text_document.uri)
    try:
        text = rules.formatted()
    except TariffError:
        # Its mistakes are marked already.
        return None
    whole = types.Range(types.Position(0, 0), types.Position(rules.text.count("\n") + 1, 0))
    return [types.TextEdit(whole, text)] if text != rules.text else []


def _described(symbol: Symbol) -> types.MarkupContent:
    words = (f"{symbol.key} ({symbol.kind}): {symbol.signature}", symbol.clause, symbol.summary)
    # Users' text must not become links or pictures.
    paragraphs = ["".join(f"\\{each}" if each in "\\`*_[]<>$#&~|" else each for each in text) for text in words if text]
    formula = ["~~~~tariff\n" + symbol.formula.replace("~~~~", "~ ~ ~ ~") + "\n~~~~"] if symbol.formula else []
    return types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join([*paragraphs, *formula]))


def _path(uri: str) -> Path | None:
    path = to_fs_path(uri) if uri_scheme(uri) == "file" else None
    return Path(path).resolve() if path else None
