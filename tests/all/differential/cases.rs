//! Random formulas with jumps, poles, edges to their domains and underflow.

use std::fmt;

use fastrand::Rng;
use isopleth::Bounds;

/// The constants put features on the sides and corners of cells, and off them.
const LEAVES: [&str; 12] = [
    "x",
    "y",
    "x",
    "y",
    "(x - 1.25)",
    "(y + 0.3)",
    "(x + y)",
    "(x*y/4)",
    "(y - 0.625)",
    "(0.7*x - y + 0.1)",
    "(x^2 + y^2 - 6.25)",
    "0.5",
];

/// `A` and `B` stand for operands.
const FORMS: [&str; 37] = [
    "(A + B)",
    "(A - B)",
    "(A*B)",
    "(A/B)",
    "(0.001/A)",
    "(A/abs(A))",
    "(sin(A)/A)",
    "(A*ln(abs(A)))",
    "min(A, B)",
    "max(A, B)",
    "max(A, 0)",
    "hypot(A, B)",
    "atan2(A, B)",
    "if(A < 0, B, 1)",
    "if(B <= 0.5, A, 2*A)",
    "sin(A)",
    "cos(A)",
    "tan(A/2)",
    "atan(A)",
    "tanh(A)",
    "abs(A)",
    "sign(A)",
    "floor(A)",
    "round(A/2)",
    "mod(A, 2)",
    "sqrt(A)",
    "cbrt(A)",
    "asin(A/2)",
    "ln(A)",
    "(ln(A)/5)",
    "(A^0.1)",
    "(A^3)",
    "(A^-2)",
    "(A^B)",
    "gamma(A/2)",
    "exp(A)",
    "exp(-40*A^2)",
];

const DOMAINS: [Bounds; 4] = [
    square(5.0),
    square(5.0),
    square(4.0),
    Bounds {
        min: [-2.3, 0.0],
        max: [3.1, 1.7],
    },
];

const LEVELS: [&[f64]; 4] = [&[0.0], &[0.0], &[-1.0, 0.0, 0.5, 2.0], &[-0.7, 0.3, 1.0]];

const fn square(reach: f64) -> Bounds {
    Bounds {
        min: [-reach; 2],
        max: [reach; 2],
    }
}

pub struct Case {
    pub seed: u64,
    pub text: String,
    pub domain: Bounds,
    pub levels: &'static [f64],
    pub tolerance: f64,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let first = expression(&mut rng, 2);
        let text = match rng.u8(..4) {
            0 => first,
            1 => format!("y - {first}"),
            _ => format!("{first} + 0.5*{}", expression(&mut rng, 1)),
        };
        Self {
            seed,
            text,
            domain: pick(&mut rng, &DOMAINS),
            levels: pick(&mut rng, &LEVELS),
            // Coarse tolerances are quick, and crowd more features into one cell.
            tolerance: pick(&mut rng, &[0.03, 0.01, 0.01, 0.003]),
        }
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn expression(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return pick(rng, &LEAVES).into();
    }
    let first = expression(rng, depth - 1);
    let second_depth = rng.u32(..depth);
    let second = expression(rng, second_depth);
    pick(rng, &FORMS).replace('A', &first).replace('B', &second)
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Bounds { min, max } = self.domain;
        let levels: Vec<String> = self.levels.iter().map(f64::to_string).collect();
        write!(formatter, "isopleth extract -e '{}' ", self.text)?;
        write!(
            formatter,
            "-x {}:{} -y {}:{} ",
            min[0], max[0], min[1], max[1]
        )?;
        write!(
            formatter,
            "-l {} --tolerance {}",
            levels.join(","),
            self.tolerance
        )
    }
}
