//! `burin view` and `burin lsp`

use super::arguments::View;
use super::{Context, Done, Failure, error};
use crate::front::is_dash;
use crate::lsp;
use crate::view;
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
    let mut model = flags.model.clone();
    match model.open(file, workspace) {
        // A preset that is saved from the page must not leave it in doubt which was meant.
        Ok((script, _)) if model.model.preset.is_none() => {
            let presets = model
                .model
                .params
                .iter()
                .flat_map(|path| script.presets(path))
                .flatten();
            model.model.preset = presets.map(|(name, _)| name).next();
        }
        // Any other error can be mended while the page is open, and is shown there.
        Err(failure) if !file.is_file() => return Err(failure.into()),
        _ => {}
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
    server.serve(view::Subject {
        script: file,
        presets: model
            .model
            .params
            .clone()
            .unwrap_or_else(|| file.with_extension("json")),
        inputs,
        open: &|| model.open(file, workspace),
    })
}

/// Serves an editor on standard input and output.
pub fn language_server() -> Done {
    lsp::serve(std::io::stdin().lock(), std::io::stdout()).map_err(|cause| error(cause).into())
}
