//! `burin view` and `burin lsp`

use super::arguments::{MeshFlags, View};
use super::{Context, Done, Failure, error};
use crate::front::is_dash;
use crate::lsp;
use crate::view;
use burin::Workspace;
use burin::wording::reason;

/// Serves the live view until the process is stopped.
pub fn view(flags: &View, context: &Context) -> Done {
    let Context { workspace, inputs, terminal } = context;
    let file = &flags.file;
    if is_dash(file) {
        return Err(Failure::Usage("`view` needs a file; standard input cannot be watched".into()));
    }
    if terminal.json || terminal.deny_warnings {
        let message = "`view` gives its results and warnings to the page, so it takes neither \
                       `--json` nor `--deny-warnings`";
        return Err(Failure::Usage(message.into()));
    }
    let model = with_preset_settled(&flags.model, workspace)?;
    let open = || {
        let (script, with_flags) = model.open(file, workspace)?;
        let mut plain = model.model.settings();
        plain.printer = with_flags.printer;
        Ok(view::Opened { script, with_flags, plain })
    };
    // Any other error can be mended while the page is open, and is shown there.
    if !file.is_file() {
        open()?;
    }
    let server = view::Server::bind(flags.port).map_err(|cause| {
        error(format!("cannot listen on port {}: {}", flags.port, reason(&cause)))
            .with_help("with no `--port`, a free one is chosen")
    })?;
    terminal.line(&server.address())?;
    terminal.note(&format!("showing {}; Ctrl-C stops", file.display()));
    if !flags.no_open && open::that_detached(server.address()).is_err() {
        terminal.note("no browser could be started, so open that address yourself");
    }
    let presets = flags.model.model.params.clone();
    server.serve(view::Subject {
        script: file,
        presets: presets.unwrap_or_else(|| file.with_extension("json")),
        inputs,
        open: &open,
    })
}

/// With `--params` alone, the page starts from the file's one preset, or else from none. That is
/// decided once, since the page can add presets.
fn with_preset_settled(flags: &MeshFlags, workspace: &Workspace) -> Done<MeshFlags> {
    let mut settled = flags.clone();
    if let (Some(path), None) = (&flags.model.params, &flags.model.preset) {
        match &workspace.preset_names(path)?[..] {
            [only] => settled.model.preset = Some(only.clone()),
            _ => settled.model.params = None,
        }
    }
    Ok(settled)
}

/// Serves an editor on standard input and output.
pub fn language_server() -> Done {
    lsp::serve(std::io::stdin().lock(), std::io::stdout()).map_err(|cause| error(cause).into())
}
