//! Who may ask. Any program on this machine can reach the port, and so can any site in a browser.

use super::http::{Head, Status};
use std::io;

/// The port, and a secret that only the address holds.
pub struct Gate {
    port: u16,
    token: String,
}

impl Gate {
    /// With a token of 128 random bits.
    pub fn new(port: u16) -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|cause| io::Error::other(cause.to_string()))?;
        Ok(Self { port, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    /// That of the page.
    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// What follows the token in a request that may be answered.
    pub fn admit(&self, head: &Head) -> Result<String, Status> {
        // A site can make its own name lead here, but the browser still sends that name.
        let host = head.host.filter(|host| self.is_own(host)).ok_or(Status::FORBIDDEN)?;
        if head
            .origin
            .is_some_and(|origin| origin.strip_prefix("http://") != Some(host))
        {
            return Err(Status::FORBIDDEN);
        }
        let path = head.target.split('?').next().unwrap_or_default();
        match path.strip_prefix('/').and_then(|path| path.split_once('/')) {
            Some((token, route)) if self.is_token(token) => Ok(route.to_owned()),
            _ => Err(Status::FORBIDDEN),
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        matches!(name, "127.0.0.1" | "localhost") && port == self.port.to_string()
    }

    /// It takes as long whichever byte is wrong.
    fn is_token(&self, given: &str) -> bool {
        let differences = given
            .bytes()
            .zip(self.token.bytes())
            .fold(0, |all, (a, b)| all | (a ^ b));
        given.len() == self.token.len() && std::hint::black_box(differences) == 0
    }
}
