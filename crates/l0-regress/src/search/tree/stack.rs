//! The Gram matrix with the forced variables eliminated.
//!
//! Its tableaus follow the search down and back up, computed only when a node asks for one.

use bnb::Decision;
use pulp::Simd;

use super::tableau::{Tableau, WIDTH};

/// The memory that one stack's tableaus may take.
const MOST_BYTES: usize = 64 << 20;

#[derive(Default)]
struct Frame {
    tableau: Tableau,
    /// The depth of the node that the tableau was computed for.
    born: usize,
    /// The decisions down to this depth have had their variables moved to its last rows.
    reached: usize,
}

/// At depth d, the free variables are the first `variables − d` rows of the top tableau.
pub struct Stack {
    variables: usize,
    /// Those past `height` are kept for their memory.
    frames: Vec<Frame>,
    height: usize,
    most_frames: usize,
    scratch: Vec<f64>,
}

impl Stack {
    pub fn new(root: Tableau) -> Self {
        let variables = root.variables.len();
        let scratch = vec![0.0; variables.next_multiple_of(WIDTH)];
        let most_frames = (MOST_BYTES / (size_of::<f64>() * variables.max(1).pow(2))).max(4);
        let frames = vec![Frame { tableau: root, born: 0, reached: 0 }];
        Self { variables, frames, height: 1, most_frames, scratch }
    }

    /// Forgets all but the first `depth` decisions.
    #[inline(always)]
    pub fn rewind(&mut self, depth: usize) {
        while let Some(top) = self.frames[..self.height].last_mut() {
            if top.born <= depth {
                top.reached = top.reached.min(depth);
                return;
            }
            self.height -= 1;
        }
    }

    /// The tableau after `decisions`, or `None` if a pivot on the way is not positive.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S, decisions: &[Decision]) -> Option<&mut Tableau> {
        let reached = self.frames[self.height - 1].reached;
        for (depth, decision) in decisions.iter().enumerate().skip(reached) {
            let row = self.variables - depth - 1;
            let top = &mut self.frames[self.height - 1];
            top.tableau.move_down(decision.variable(), row);
            if !decision.is_included() {
                top.reached = depth + 1;
            } else if top.tableau.diagonal[row] > 0.0 {
                self.eliminate(simd, depth);
            } else {
                return None;
            }
        }
        Some(&mut self.frames[self.height - 1].tableau)
    }

    #[inline(always)]
    fn eliminate<S: Simd>(&mut self, simd: S, depth: usize) {
        if self.frames.len() == self.height {
            self.frames.push(Frame::default());
        }
        let [.., old, new] = &mut self.frames[..=self.height] else { return };
        let row = self.variables - depth - 1;
        new.tableau.set_eliminated(simd, &old.tableau, row, &mut self.scratch);
        (new.born, new.reached) = (depth + 1, depth + 1);
        if self.height + 1 == self.most_frames {
            // The oldest but for the base is given up, and computed again if the search returns.
            self.frames[1..].rotate_left(1);
        } else {
            self.height += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use l0_oracle::Generator;

    use super::*;

    #[test]
    fn a_stack_that_is_short_of_memory_gives_the_same_tableaus() {
        let (count, random, simd) = (24, &mut Generator::new(0), pulp::Scalar::new());
        let border: Vec<f64> = (0..count).map(|_| random.between(-1.0, 1.0)).collect();
        let entry = |row: usize, col: usize| 1.0 / (1 + row - col) as f64;
        let root = Tableau::new(&Vec::from_iter(0..count), &border, 100.0, entry);
        let mut stacks =
            [usize::MAX, 4].map(|most_frames| Stack { most_frames, ..Stack::new(root.clone()) });
        let mut decisions: Vec<Decision> = Vec::new();
        for _ in 0..500 {
            let kept = random.below(decisions.len() + 1);
            decisions.truncate(kept);
            for _ in 0..random.below(count) {
                let variable = random.below(count);
                if decisions.iter().all(|it| it.variable() != variable) {
                    decisions.push(Decision::new(variable, random.below(2) == 0));
                }
            }
            let [full, short] = stacks.each_mut().map(|stack| {
                stack.rewind(kept);
                stack.advance(simd, &decisions).unwrap().corner
            });
            assert!((full - short).abs() < 1e-10);
        }
        assert!(stacks[0].frames.len() > 4 && stacks[1].frames.len() == 4);
    }
}
