//! When a host may be logged in to. sshd, also on a jump host, drops connections when ten are
//! logging in at once, and it or fail2ban shuts out an address that is refused a few times.

use std::collections::BTreeMap;
use std::pin::pin;
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::Semaphore;

const AT_ONCE: usize = 8;

/// A login that takes longer hangs or is through, and no longer holds others back.
const TURN: Duration = Duration::from_secs(3);

/// Longer than the ten minutes over which fail2ban counts by default.
const AFTER_REFUSAL: Duration = Duration::from_secs(900);

pub(super) struct Logins {
    turns: Semaphore,
    widening: Once,
    /// By host or jump host: until when it is left alone, and what it said.
    refusals: Mutex<BTreeMap<String, (Instant, String)>>,
}

impl Logins {
    /// They go one at a time at first, so that a jump host that refuses is asked only once.
    pub(super) fn new() -> Self {
        Self { turns: Semaphore::new(1), widening: Once::new(), refusals: Mutex::default() }
    }

    pub(super) async fn in_turn<T>(
        &self,
        login: impl Future<Output = Result<T, String>>,
    ) -> Result<T, String> {
        let (turn, mut login) = (self.turns.acquire().await, pin!(login));
        let soon = tokio::time::timeout(TURN, &mut login).await;
        if !matches!(soon, Ok(Err(_))) {
            self.widening.call_once(|| self.turns.add_permits(AT_ONCE - 1));
        }
        drop(turn);
        match soon {
            Ok(outcome) => outcome,
            Err(_) => login.await,
        }
    }

    pub(super) fn note_refusal(&self, server: String, cause: &str) {
        let mut refusals = self.refusals.lock().unwrap_or_else(PoisonError::into_inner);
        refusals.insert(server, (Instant::now() + AFTER_REFUSAL, cause.to_owned()));
    }

    pub(super) fn has_refusals(&self) -> bool {
        self.refusals.lock().is_ok_and(|refusals| !refusals.is_empty())
    }

    /// What the server said, if it is still to be left alone.
    pub(super) fn refusal_by(&self, server: &str) -> Option<String> {
        let refusals = self.refusals.lock().unwrap_or_else(PoisonError::into_inner);
        refusals
            .get(server)
            .filter(|(until, _)| Instant::now() < *until)
            .map(|(_, cause)| cause.clone())
    }
}

/// Whether ssh's last words tell of a login that trying again will not mend.
pub(super) fn is_refusal(cause: &str) -> bool {
    let signs =
        ["Permission denied (", "Too many authentication failures", "Host key verification failed"];
    signs.iter().any(|sign| cause.contains(sign))
}

/// Whether they say that the host itself never answered, as when a jump host refuses.
pub(super) fn fell_short(cause: &str) -> bool {
    cause.contains("kex_exchange_identification") || cause.contains("UNKNOWN port 65535")
}
