//! What is run on a host. Each script is one line without `!` or `\`, so that it also passes
//! through csh and fish as login shells, and takes its data as arguments.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use tokio::process::Command;

use crate::VERSION;
use crate::launch::address;
use crate::launch::needs::Needs;
use crate::launch::process::{self, quoted};
use crate::launch::program::Program;

/// Sets `$program` to our earlier copy or to the very same file on the PATH, and `$other` to
/// another build of our version there. The copy's name ends in the start of our file's hash.
const FIND: &str = concat!(
    r#"copy="${XDG_CACHE_HOME:-$HOME/.cache}/skerry/$1"; version=$3; program=; other=; "#,
    r#"runs() { [ "$("$1" --version 2>/dev/null </dev/null)" = "$version" ]; }; "#,
    r#"runs "$2" && other=$(command -v "$2") && "#,
    r#"case skerry-$(sha256sum 2>/dev/null < "$other") in "$1"*) program=$other; esac; "#,
    r#"runs "$copy" && program=$copy; shift 3"#,
);

/// The marker sets the answer apart from whatever the user's start-up files print.
const PROBE: &str = r#"echo "skerry-probe,${program:+ours},${other:+other},${SSH_CONNECTION%% *}""#;

/// A copy that is cut short or does not run on the host never gets the final name.
const RECEIVE: &str = concat!(
    r#"mkdir -p "${copy%/*}" && draft=$(mktemp "$copy.XXXXXX") && cat > "$draft" && "#,
    r#"[ $(wc -c < "$draft") -eq "$1" ] && chmod 700 "$draft" && "$draft" --version && "#,
    r#"mv -f "$draft" "$copy" || { rm -f "$draft"; exit 1; }"#,
);

const WORK: &str = r#"exec "${program:-$other}" worker "$@""#;

/// ssh keeps the first value that it gets, so the user's own arguments override these.
const DEFAULTS: [&str; 6] = [
    "-T",
    "-oBatchMode=yes",
    "-oConnectTimeout=15",
    "-oServerAliveInterval=15",
    "-oLogLevel=INFO",
    "-oRemoteCommand=none",
];

const ALIVE_INTERVAL: Duration = Duration::from_secs(15);

/// For a login and a short command, for a copy of the program, and for what stays on this machine.
pub(super) const LOGIN_PATIENCE: Duration = Duration::from_secs(60);
const COPY_PATIENCE: Duration = Duration::from_secs(900);
const LOCAL_PATIENCE: Duration = Duration::from_secs(5);

/// What a host has.
pub(super) struct Survey {
    pub has_our_build: bool,
    pub has_another_build: bool,
    /// The address that it saw us come from.
    pub seen_from: Option<IpAddr>,
}

/// How a worker reaches the coordinator.
pub(super) enum Route {
    Direct(String),
    /// From a port on the host's loopback, through the ssh connection.
    Tunnel {
        port: u16,
        to: SocketAddr,
    },
}

impl Route {
    /// The port is below the range that systems hand out. If it is taken, the next
    /// try draws another.
    pub(super) fn tunnel(listening: SocketAddr) -> Self {
        let port = 20_000 + (getrandom::u32().unwrap_or(0) % 12_000) as u16;
        Self::Tunnel { port, to: address::from_this_machine(listening) }
    }

    fn forwarding(&self) -> Option<String> {
        let Self::Tunnel { port, to } = self else { return None };
        Some(format!("-R127.0.0.1:{port}:{to}"))
    }
}

/// The system's ssh, with the user's arguments.
pub(super) struct Ssh {
    pub arguments: Vec<String>,
    pub program: Program,
    pub needs: Needs,
}

impl Ssh {
    pub(super) async fn survey(&self, host: &str) -> Result<Survey, String> {
        let probe = self.command(None, &[], host, &self.script(PROBE, &[]));
        let answer = process::output(probe, &[], LOGIN_PATIENCE).await?;
        let answer = answer.lines().find_map(|line| line.split_once("skerry-probe,"));
        let fields: Vec<_> = answer.iter().flat_map(|(_, fields)| fields.split(',')).collect();
        let [ours, other, seen_from] = fields[..] else {
            return Err("its login shell did not run our command".to_owned());
        };
        Ok(Survey {
            has_our_build: !ours.is_empty(),
            has_another_build: !other.is_empty(),
            seen_from: seen_from.trim().parse().ok(),
        })
    }

    pub(super) async fn copy_to(&self, host: &str) -> Result<(), String> {
        tracing::info!("copying Skerry to {host}");
        let Program { bytes, command, .. } = &self.program;
        let receive =
            self.command(None, &[], host, &self.script(RECEIVE, &[&bytes.len().to_string()]));
        process::output(receive, bytes, COPY_PATIENCE).await.map(drop).map_err(|cause| {
            format!(
                "no copy of this program runs there, so put `{command}` {VERSION} on its PATH: \
                 {cause}"
            )
        })
    }

    /// The jump host that the user's configuration names for a host. This connects to nothing.
    pub(super) async fn jump_host(&self, host: &str) -> Option<String> {
        let settings = self.locally(&["-G", "--", host]).await.ok()?;
        settings.lines().find_map(|line| line.strip_prefix("proxyjump ")).map(str::to_owned)
    }

    /// The worker reads the token from its input. It waits only briefly for a coordinator, since
    /// we start it again.
    pub(super) fn worker(
        &self,
        host: &str,
        route: &Route,
        slots: Option<u32>,
        lease: Duration,
    ) -> Command {
        let address = match route {
            Route::Direct(address) => address.clone(),
            Route::Tunnel { port, .. } => format!("127.0.0.1:{port}"),
        };
        // The lease judges a silent host, so ssh must bear at least as much.
        let unanswered = (lease.as_secs() / ALIVE_INTERVAL.as_secs()).min(1 << 20) + 3;
        let options = [format!("-oServerAliveCountMax={unanswered}")];
        let slots = slots.map(|count| format!("--slots={count}"));
        let mut arguments = vec!["--connect", &address, "--attached", "--wait=3s"];
        arguments.extend(slots.as_deref().into_iter().chain(self.needs.argument()));
        self.command(route.forwarding(), &options, host, &self.script(WORK, &arguments))
    }

    /// A shared connection (ControlMaster) would keep the tunnel open after its worker has gone.
    pub(super) async fn close(&self, host: &str, route: &Route) {
        let Some(forwarding) = route.forwarding() else { return };
        let _ = self.locally(&["-Ocancel", &forwarding, "--", host]).await;
    }

    async fn locally(&self, arguments: &[&str]) -> Result<String, String> {
        let mut ssh = process::command("ssh");
        ssh.args(&self.arguments).args(arguments);
        process::output(ssh, &[], LOCAL_PATIENCE).await
    }

    /// The start of each command line, for a person to read.
    pub(super) fn describe(&self) -> String {
        quoted(["ssh"].into_iter().chain(self.arguments.iter().map(String::as_str)).chain(DEFAULTS))
    }

    fn script(&self, body: &str, arguments: &[&str]) -> String {
        let (script, version) = (format!("{FIND}; {body}"), format!("skerry {VERSION}"));
        let Program { file_name, command, .. } = &self.program;
        quoted(
            ["exec", "sh", "-c", &script, "sh", file_name, command, &version]
                .iter()
                .chain(arguments),
        )
    }

    fn command(
        &self,
        forwarding: Option<String>,
        options: &[String],
        host: &str,
        script: &str,
    ) -> Command {
        let mut ssh = process::command("ssh");
        // A jump host's ssh gets none of our options, but it does get these, and so cannot prompt.
        ssh.env("SSH_ASKPASS_REQUIRE", "force").env("SSH_ASKPASS", "false");
        ssh.args(&self.arguments).args(DEFAULTS).args(options);
        // The user's own forwardings can be cleared only together with ours, and their ports are
        // taken by the first connection. A tunnel that fails shows in a worker that cannot dial.
        match forwarding {
            Some(tunnel) => ssh.args([&tunnel, "-oExitOnForwardFailure=no"]),
            None => ssh.arg("-oClearAllForwardings=yes"),
        };
        ssh.args(["--", host, script]);
        ssh
    }
}
