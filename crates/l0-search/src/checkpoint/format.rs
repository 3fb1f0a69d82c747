//! The bytes of a snapshot. `docs/long-searches.md` has the layout as a table.
//!
//! Every version starts with the magic and its number, and version 1 must stay readable.

use bnb::{Decision, Node};
use l0_core::Problem;
use sha2::{Digest, Sha256};

use super::fingerprint::Fingerprint;
use super::snapshot::Snapshot;
use crate::model::{Incumbent, Sparse};
use crate::run::Unproven;
use crate::settings::Algorithm;

pub(super) const MAGIC: &[u8] = b"l0solve checkpoint\n\0";
const VERSION: u32 = 1;
const HEADER: usize = MAGIC.len() + size_of::<u32>();
const DIGEST: usize = 32;

/// Why some bytes are not resumed from. The text follows the file's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("is not an l0solve checkpoint")]
    Foreign,
    #[error("has format version {0}, and this l0solve reads version {VERSION}")]
    Version(u32),
    #[error("is damaged")]
    Damaged,
    #[error(
        "belongs to another problem: the matrix, response, sparsity, bounds, ridge or constraints differ"
    )]
    OtherProblem,
    #[error("was saved by the other algorithm")]
    OtherAlgorithm,
}

pub(crate) fn encode(snapshot: &Snapshot, fingerprint: &Fingerprint) -> Vec<u8> {
    let mut bytes = [MAGIC, &VERSION.to_le_bytes(), &fingerprint.0].concat();
    bytes.push(match snapshot.algorithm {
        Algorithm::Tuned => 0,
        Algorithm::Paper => 1,
    });
    bytes.extend(snapshot.gap.to_le_bytes());
    bytes.extend(snapshot.nodes.to_le_bytes());
    bytes.extend(snapshot.unproven.by_rounding.to_le_bytes());
    bytes.extend(snapshot.unproven.by_gap.to_le_bytes());
    bytes.push(snapshot.radius.is_some().into());
    bytes.extend(snapshot.radius.into_iter().flat_map(f64::to_le_bytes));
    bytes.push(snapshot.best.is_some().into());
    if let Some((objective, x)) = &snapshot.best {
        bytes.extend(objective.to_le_bytes());
        bytes.extend((x.support.len() as u64).to_le_bytes());
        for (variable, value) in x.iter() {
            bytes.extend((variable as u32).to_le_bytes());
            bytes.extend(value.to_le_bytes());
        }
    }
    bytes.extend((snapshot.open.len() as u64).to_le_bytes());
    for node in &snapshot.open {
        bytes.extend(node.bound().to_le_bytes());
        bytes.extend((node.decisions().len() as u64).to_le_bytes());
        for decision in node.decisions() {
            bytes.extend((decision.variable() as u32).to_le_bytes());
            bytes.push(decision.is_included().into());
        }
    }
    let checksum = Sha256::digest(&bytes);
    bytes.extend(checksum);
    bytes
}

/// A snapshot that is safe to search, from any bytes.
pub(crate) fn decode(
    bytes: &[u8],
    problem: &Problem,
    fingerprint: &Fingerprint,
) -> Result<Snapshot, Refusal> {
    let mut header = Reader(bytes.strip_prefix(MAGIC).ok_or(Refusal::Foreign)?);
    match header.take().map(u32::from_le_bytes).ok_or(Refusal::Damaged)? {
        VERSION => {}
        other => return Err(Refusal::Version(other)),
    }
    let (sealed, checksum) = bytes.split_last_chunk::<DIGEST>().ok_or(Refusal::Damaged)?;
    if Sha256::digest(sealed)[..] != checksum[..] {
        return Err(Refusal::Damaged);
    }
    let mut reader = Reader(sealed.get(HEADER..).ok_or(Refusal::Damaged)?);
    if reader.take().ok_or(Refusal::Damaged)? != fingerprint.0 {
        return Err(Refusal::OtherProblem);
    }
    reader.snapshot().filter(|it| reader.0.is_empty() && it.suits(problem)).ok_or(Refusal::Damaged)
}

/// Overwrites the fingerprint and the checksum with the right ones, if there is room for them.
pub(super) fn reseal(bytes: &mut [u8], fingerprint: &Fingerprint) {
    if let Some((sealed, checksum)) = bytes.split_last_chunk_mut::<DIGEST>()
        && let Some(stored) = sealed.get_mut(HEADER..HEADER + DIGEST)
    {
        stored.copy_from_slice(&fingerprint.0);
        *checksum = Sha256::digest(sealed).into();
    }
}

/// The bytes yet to be read. Each method returns `None` if they are not what it reads.
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn snapshot(&mut self) -> Option<Snapshot> {
        Some(Snapshot {
            algorithm: if self.flag()? { Algorithm::Paper } else { Algorithm::Tuned },
            gap: self.number()?,
            nodes: self.count()?,
            unproven: Unproven { by_rounding: self.number()?, by_gap: self.number()? },
            radius: self.optional(Self::number)?,
            best: self.optional(Self::incumbent)?,
            open: self.list(Self::node)?,
        })
    }

    fn incumbent(&mut self) -> Option<Incumbent> {
        let objective = self.number()?;
        let entries = self.list(|reader| Some((reader.variable()?, reader.number()?)))?;
        let (support, values) = entries.into_iter().unzip();
        Some((objective, Sparse { support, values }))
    }

    fn node(&mut self) -> Option<Node> {
        let bound = self.number()?;
        let decisions = self.list(|reader| Some(Decision::new(reader.variable()?, reader.flag()?)));
        Some(Node::new(decisions?, bound))
    }

    /// The list grows as its items are read, so a false count allocates nothing.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        for _ in 0..self.count()? {
            items.push(item(self)?);
        }
        Some(items)
    }

    fn optional<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Option<T>> {
        if self.flag()? { item(self).map(Some) } else { Some(None) }
    }

    fn flag(&mut self) -> Option<bool> {
        self.take().filter(|&[byte]| byte <= 1).map(|[byte]| byte == 1)
    }

    fn variable(&mut self) -> Option<usize> {
        self.take().map(|bytes| u32::from_le_bytes(bytes) as usize)
    }

    fn count(&mut self) -> Option<u64> {
        self.take().map(u64::from_le_bytes)
    }

    fn number(&mut self) -> Option<f64> {
        self.take().map(f64::from_le_bytes).filter(|number| !number.is_nan())
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (taken, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*taken)
    }
}
