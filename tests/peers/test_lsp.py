"""Has pytest-lsp, as Neovim, use each feature of `burin lsp`. BURIN names the command."""

import asyncio
import os
import re
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
import pytest_lsp
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

LIBRARY = """// Stands up from z = 0. <b>Not bold</b>
fn peg(radius, height: 5) { return cylinder(radius, height, center: false); }
"""

MAIN = """use "lib/pegs.burin";
use "std:gears";
// How wide
param width := 20 in 10..=40;
port := {tall: 3, wide: 9};
/* 🙂 */ peg(width / 4.0, height: port.tall);
gear(1, 20, 3).translate(x: 40);
"""


@pytest_lsp.fixture(config=pytest_lsp.ClientServerConfig([os.environ["BURIN"], "lsp"]))
async def client(lsp_client: pytest_lsp.LanguageClient, tmp_path):
    folder = lsp_client.folder = tmp_path / "my parts é"
    (folder / "lib").mkdir(parents=True)
    (folder / "lib/pegs.burin").write_text(LIBRARY)
    (folder / "other.burin").write_text('use "lib/pegs.burin";\npeg(1, height: 2);\n')
    capabilities = pytest_lsp.client_capabilities("neovim")
    start = lsp.InitializeParams(capabilities=capabilities, root_uri=folder.as_uri())
    lsp_client.offers = (await lsp_client.initialize_session(start)).capabilities
    yield
    await lsp_client.shutdown_session()


class Buffer:
    """A file in the editor, which is never saved."""

    def __init__(self, client, text, name="main.burin"):
        self.client, self.text, self.version = client, text, 1
        self.uri = (client.folder / name).as_uri()
        self.id = lsp.TextDocumentIdentifier(self.uri)
        item = lsp.TextDocumentItem(self.uri, "burin", 1, text)
        client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))

    def set(self, text):
        self.text, self.version = text, self.version + 1
        self.client.diagnostics.pop(self.uri, None)
        document = lsp.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri)
        change = lsp.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(lsp.DidChangeTextDocumentParams(document, [change]))

    async def diagnostics(self):
        async with asyncio.timeout(60):
            while self.uri not in self.client.diagnostics:
                await asyncio.sleep(0.02)
        return list(self.client.diagnostics.pop(self.uri))

    def after(self, words):
        """The keywords of a request with the cursor just after `words`."""
        lines = self.text[: self.text.index(words) + len(words)].split("\n")
        position = lsp.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
        return {"text_document": self.id, "position": position}


def edited(text, edits):
    lines = [line.encode("utf-16-le") for line in text.splitlines(keepends=True)]

    def offset(position):
        return sum(map(len, lines[: position.line])) + 2 * position.character

    units = b"".join(lines)
    for edit in sorted(edits, key=lambda edit: -offset(edit.range.start)):
        new = edit.new_text.encode("utf-16-le")
        units = units[: offset(edit.range.start)] + new + units[offset(edit.range.end) :]
    return units.decode("utf-16-le")


def path_of(uri):
    return Path(unquote(urlparse(uri).path))


async def test_errors_and_warnings_follow_unsaved_text(client):
    main = Buffer(client, MAIN)
    assert await main.diagnostics() == []
    main.set(MAIN.replace("port.tall", "prot.tall"))
    (error,) = await main.diagnostics()
    assert (error.severity, error.range.end) == (1, main.after("prot")["position"])
    assert "did you mean `port`?" in error.message
    main.set("\ufeffcbue(1);")
    (error,) = await main.diagnostics()
    assert error.range.end == main.after("cbue")["position"]
    main.set("cube(2); cube(2).translate(2, 2, 0);")
    (warning,) = await main.diagnostics()
    assert warning.severity == 2 and "touch only along" in warning.message
    main.set(MAIN)
    await main.diagnostics()
    Buffer(client, LIBRARY.replace("cylinder", "cilinder"), "lib/pegs.burin")
    (error,) = await main.diagnostics()
    assert "pegs.burin:2:" in error.message and error.range.start.line == 5


async def test_every_unknown_name_is_marked_though_the_run_stops_at_the_first(client):
    main = Buffer(client, "cbue(1);\nsphre(2);\ncube(wall);")
    found = await main.diagnostics()
    assert [(each.range.start.line, each.severity) for each in found] == [(0, 1), (1, 2), (2, 2)]


async def test_an_endless_loop_holds_up_nothing(client):
    main = Buffer(client, "n := 0;\nwhile true { n := 1 - n; }")
    assert await client.text_document_hover_async(lsp.HoverParams(**main.after("{ n")))
    (bound,) = await main.diagnostics()
    assert "a loop that never ends" in bound.message
    main.set(main.text + " ")
    await asyncio.sleep(0.2)
    main.set("cube(1);")
    assert await main.diagnostics() == []


async def test_completion_of_names_arguments_and_fields(client):
    main = Buffer(client, MAIN)
    for typed, wanted, finished in [
        ("cube(wi", "width", "cube(width"),
        ("x := cyl", "cylinder", "x := cylinder"),
        ("x := ring_", "ring_gear", "x := ring_gear"),
        ("peg(1, he", "height:", "peg(1, height: "),
        ("sphere(3, ", "segments:", "sphere(3, segments: "),
        ("cube(port.", "wide", "cube(port.wide"),
        ("cube(1).fil", "fillet", "cube(1).fillet"),
        ('cube(1).fillet(1, edges: "top con', "convex", 'cube(1).fillet(1, edges: "top convex'),
    ]:
        main.set(MAIN + typed)
        items = await client.text_document_completion_async(
            lsp.CompletionParams(**main.after(main.text))
        )
        (item,) = [item for item in items if item.label == wanted]
        assert edited(main.text, [item.text_edit]) == MAIN + finished


async def test_signatures(client):
    main = Buffer(client, MAIN)
    for typed, wanted in [
        ("peg(1, ", "height: 5"),
        ("cube(1).peg(", "height: 5"),
        ("box(max(1, 2), [3, ", "y"),
        ("cylinder(d: 3, h: 2, segments: ", "segments:"),
    ]:
        main.set(MAIN + typed)
        found = await client.text_document_signature_help_async(
            lsp.SignatureHelpParams(**main.after(main.text))
        )
        signature = found.signatures[found.active_signature]
        start, end = signature.parameters[found.active_parameter].label
        assert signature.label[start:end] == wanted


async def test_hover(client):
    main = Buffer(client, MAIN + "broken(")
    for words, wanted in [
        ("*/ pe", "peg(radius, height: 5)\n```\nStands up from z = 0. \\<b\\>"),
        (".transl", "translate(solid, x, y, z)\n```\nMoves"),
        ("\ngea", "A gear with a tooth on +X"),
        ("peg(wid", "param width := 20 in 10..=40\n```\nHow wide"),
    ]:
        found = await client.text_document_hover_async(lsp.HoverParams(**main.after(words)))
        assert wanted in found.contents.value


async def test_definitions_in_the_file_a_library_and_the_standard_library(client):
    main = Buffer(client, MAIN)
    for words, name, wanted in [
        ("peg(wid", "main.burin", "width :="),
        ("*/ pe", "pegs.burin", "peg(radius"),
        (", heig", "pegs.burin", "height: 5"),
        ('"lib/', "pegs.burin", "// Stands"),
        ("\ngea", "std-gears.burin", "gear(module"),
    ]:
        found = await client.text_document_definition_async(
            lsp.DefinitionParams(**main.after(words))
        )
        text = MAIN if found.uri == main.uri else path_of(found.uri).read_text()
        line = text.split("\n")[found.range.start.line]
        assert path_of(found.uri).name == name
        assert line[found.range.start.character :].startswith(wanted)


async def test_references_and_highlights(client):
    main = Buffer(client, MAIN)
    for with_definition, names in [(False, ["main", "other"]), (True, ["pegs", "main", "other"])]:
        context = lsp.ReferenceContext(include_declaration=with_definition)
        found = await client.text_document_references_async(
            lsp.ReferenceParams(**main.after("*/ pe"), context=context)
        )
        assert [path_of(each.uri).stem for each in found] == names
    found = await client.text_document_document_highlight_async(
        lsp.DocumentHighlightParams(**main.after("peg(wid"))
    )
    assert [each.range.end for each in found] == [
        main.after(words)["position"] for words in ["param width", "peg(width"]
    ]


async def test_a_rename_reaches_files_that_are_not_open(client):
    main = Buffer(client, MAIN)
    for words, old in [("*/ pe", "peg"), (", heig", "height")]:
        place = await client.text_document_prepare_rename_async(
            lsp.PrepareRenameParams(**main.after(words))
        )
        assert place.end.character - place.start.character == len(old)
        edit = await client.text_document_rename_async(
            lsp.RenameParams(**main.after(words), new_name="fresh")
        )
        assert len(edit.changes) == 3
        for uri, edits in edit.changes.items():
            text = MAIN if uri == main.uri else path_of(uri).read_text()
            assert edited(text, edits) == re.sub(rf"\b{old}\b", "fresh", text)
    with pytest.raises(JsonRpcException, match="already has a meaning"):
        await client.text_document_rename_async(
            lsp.RenameParams(**main.after("param wid"), new_name="port")
        )


async def test_symbols_and_semantic_tokens(client):
    main = Buffer(client, 'param w := 1; /* a\n🙂 */ fn f(a) { b := cube(a.x, "s"); }')
    symbols = await client.text_document_document_symbol_async(lsp.DocumentSymbolParams(main.id))
    outline = [(each.name, each.kind, [inner.name for inner in each.children]) for each in symbols]
    assert outline == [
        ("w", lsp.SymbolKind.Constant, []),
        ("f", lsp.SymbolKind.Function, ["a", "b"]),
    ]
    tokens = await client.text_document_semantic_tokens_full_async(
        lsp.SemanticTokensParams(main.id)
    )
    legend = client.offers.semantic_tokens_provider.legend.token_types
    assert " ".join(legend[number] for number in tokens.data[3::5]) == (
        "keyword variable operator number comment comment keyword function parameter variable "
        "operator function parameter property string"
    )
    assert list(tokens.data[25:28]) + list(tokens.data[30:33]) == [1, 0, 5, 0, 6, 2]


async def test_quick_fixes_and_formatting(client):
    main = Buffer(client, "let side = 2\ncbue( side );")
    while found := await main.diagnostics():
        request = lsp.CodeActionParams(main.id, found[0].range, lsp.CodeActionContext(found))
        action = (await client.text_document_code_action_async(request))[0]
        main.set(edited(main.text, action.edit.changes[main.uri]))
    request = lsp.DocumentFormattingParams(main.id, lsp.FormattingOptions(8, False))
    edits = await client.text_document_formatting_async(request)
    assert edited(main.text, edits) == "side := 2;\ncube(side);\n"
    main.set("cube( 1")
    assert await client.text_document_formatting_async(request) is None
