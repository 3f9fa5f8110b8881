//! One record for each family of distributions. Formulas are text in the parameters and the value `x`.

use crate::algebra::random::Generator;

pub struct Family {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    /// Whether it takes only whole values.
    pub is_discrete: bool,
    /// The least and the greatest value.
    pub support: [&'static str; 2],
    /// The density, or the probability of `x`, within the support.
    pub density: &'static str,
    pub tails: Tails,
    pub quantile: Quantile,
    pub mean: &'static str,
    pub variance: &'static str,
    pub moments: Moments,
    /// The moments of a lower order than this are finite.
    pub finite_order: Option<&'static str>,
    pub draw: fn(&mut Generator, &[f64]) -> f64,
}

pub struct Parameter {
    pub name: &'static str,
    /// Formulas that must be positive, and others that must not be negative.
    pub positive: &'static [&'static str],
    pub not_negative: &'static [&'static str],
    pub is_whole: bool,
    /// Completes "it must be".
    pub words: &'static str,
}

pub enum Tails {
    /// The probabilities of at most `x` and of more. Each has its own formula, so that a small one keeps its digits.
    Formulas([&'static str; 2]),
    /// Student's, which is symmetric about 0, with this probability of a size above that of `x`.
    Student(&'static str),
    /// Only the sum of the probabilities gives them.
    Summed,
}

pub enum Quantile {
    /// A formula in the probability `q`.
    Formula(&'static str),
    /// It is searched for through a rising formula in `u` that takes the line to the inside of the support.
    Searched(&'static str),
    /// The same, where the formula takes the line to what lies above the centre of symmetry.
    Mirrored {
        centre: &'static str,
        above: &'static str,
    },
    /// It is searched for among the integers.
    Counted,
}

pub enum Moments {
    /// The expectation of `Exp(t*x)`, and what must be positive for it to be finite.
    Generating(&'static str, Option<&'static str>),
    /// The expectation of `x^r`, for a whole `r` from 0 on.
    Powers(&'static str),
    Unknown,
}

const fn real(name: &'static str) -> Parameter {
    Parameter {
        name,
        positive: &[],
        not_negative: &[],
        is_whole: false,
        words: "a real number",
    }
}

const fn positive(name: &'static [&'static str; 1]) -> Parameter {
    Parameter {
        positive: name,
        words: "positive",
        ..real(name[0])
    }
}

const fn whole(
    name: &'static str,
    not_negative: &'static [&'static str],
    words: &'static str,
) -> Parameter {
    Parameter {
        not_negative,
        is_whole: true,
        words,
        ..real(name)
    }
}

const CHANCE: Parameter = Parameter {
    not_negative: &["p", "1-p"],
    words: "from 0 to 1",
    ..real("p")
};
const SUCCESS: Parameter = Parameter {
    positive: &["p"],
    words: "above 0 and at most 1",
    ..CHANCE
};
const HALF_LINE: [&str; 2] = ["0", "Infinity"];
const LINE: [&str; 2] = ["-Infinity", "Infinity"];

pub static FAMILIES: &[Family] = &[
    Family {
        name: "BernoulliDistribution",
        parameters: &[CHANCE],
        is_discrete: true,
        support: ["0", "1"],
        density: "p^x*(1-p)^(1-x)",
        tails: Tails::Formulas(["1-p+p*x", "p-p*x"]),
        quantile: Quantile::Counted,
        mean: "p",
        variance: "p*(1-p)",
        moments: Moments::Generating("1-p+p*Exp(t)", None),
        finite_order: None,
        draw: |random, given| random.binomial(given[0], 1.0),
    },
    Family {
        name: "BinomialDistribution",
        parameters: &[CHANCE, whole("n", &["n"], "a whole number from 0 on")],
        is_discrete: true,
        support: ["0", "n"],
        density: "Bin(n,x)*p^x*(1-p)^(n-x)",
        tails: Tails::Formulas(["RegularizedBeta(1-p,n-x,x+1)", "RegularizedBeta(p,x+1,n-x)"]),
        quantile: Quantile::Counted,
        mean: "n*p",
        variance: "n*p*(1-p)",
        moments: Moments::Generating("(1-p+p*Exp(t))^n", None),
        finite_order: None,
        draw: |random, given| random.binomial(given[0], given[1]),
    },
    Family {
        name: "DiscreteUniformDistribution",
        parameters: &[
            whole("a", &[], "a whole number"),
            whole("b", &["b-a"], "a whole number, and at least the first"),
        ],
        is_discrete: true,
        support: ["a", "b"],
        density: "1/(b-a+1)",
        tails: Tails::Formulas(["(x-a+1)/(b-a+1)", "(b-x)/(b-a+1)"]),
        quantile: Quantile::Formula("a-1+Ceil(q*(b-a+1))"),
        mean: "(a+b)/2",
        variance: "((b-a+1)^2-1)/12",
        moments: Moments::Unknown,
        finite_order: None,
        draw: |random, given| given[0] + random.below((given[1] - given[0] + 1.0) as u64) as f64,
    },
    Family {
        name: "GeometricDistribution",
        parameters: &[CHANCE],
        is_discrete: true,
        support: HALF_LINE,
        density: "p*(1-p)^x",
        tails: Tails::Formulas(["1-(1-p)^(x+1)", "(1-p)^(x+1)"]),
        quantile: Quantile::Counted,
        mean: "(1-p)/p",
        variance: "(1-p)/p^2",
        moments: Moments::Generating("p/(1-(1-p)*Exp(t))", Some("1-(1-p)*Exp(t)")),
        finite_order: None,
        draw: |random, given| (random.uniform().ln() / (-given[0]).ln_1p()).floor(),
    },
    Family {
        name: "NegativeBinomialDistribution",
        parameters: &[SUCCESS, positive(&["n"])],
        is_discrete: true,
        support: HALF_LINE,
        density: "Bin(x+n-1,x)*p^n*(1-p)^x",
        tails: Tails::Formulas(["RegularizedBeta(p,n,x+1)", "RegularizedBeta(1-p,x+1,n)"]),
        quantile: Quantile::Counted,
        mean: "n*(1-p)/p",
        variance: "n*(1-p)/p^2",
        moments: Moments::Generating("(p/(1-(1-p)*Exp(t)))^n", Some("1-(1-p)*Exp(t)")),
        finite_order: None,
        draw: |random, given| {
            let mean = random.gamma(given[1]) * (1.0 - given[0]) / given[0];
            random.poisson(mean)
        },
    },
    Family {
        name: "PoissonDistribution",
        parameters: &[Parameter {
            not_negative: &["m"],
            words: "0 or more",
            ..real("m")
        }],
        is_discrete: true,
        support: HALF_LINE,
        density: "m^x*Exp(-m)/x!",
        tails: Tails::Formulas(["RegularizedGammaQ(x+1,m)", "RegularizedGammaP(x+1,m)"]),
        quantile: Quantile::Counted,
        mean: "m",
        variance: "m",
        moments: Moments::Generating("Exp(m*(Exp(t)-1))", None),
        finite_order: None,
        draw: |random, given| random.poisson(given[0]),
    },
    Family {
        name: "HypergeometricDistribution",
        parameters: &[
            whole("n", &["n"], "a whole number from 0 on"),
            whole("k", &["k"], "a whole number from 0 on"),
            Parameter {
                positive: &["m"],
                ..whole(
                    "m",
                    &["m-n", "m-k"],
                    "a positive whole number, and at least each of the others",
                )
            },
        ],
        is_discrete: true,
        support: ["Max(0,n+k-m)", "Min(n,k)"],
        density: "Bin(k,x)*Bin(m-k,n-x)/Bin(m,n)",
        tails: Tails::Summed,
        quantile: Quantile::Counted,
        mean: "n*k/m",
        variance: "n*k*(m-k)*(m-n)/(m^2*(m-1))",
        moments: Moments::Unknown,
        finite_order: None,
        draw: |random, given| random.hypergeometric(given[0], given[1], given[2]),
    },
    Family {
        name: "UniformDistribution",
        parameters: &[
            real("a"),
            Parameter {
                positive: &["b-a"],
                words: "above the first",
                ..real("b")
            },
        ],
        is_discrete: false,
        support: ["a", "b"],
        density: "1/(b-a)",
        tails: Tails::Formulas(["(x-a)/(b-a)", "(b-x)/(b-a)"]),
        quantile: Quantile::Formula("a+q*(b-a)"),
        mean: "(a+b)/2",
        variance: "(b-a)^2/12",
        moments: Moments::Powers("(b^(r+1)-a^(r+1))/((r+1)*(b-a))"),
        finite_order: None,
        draw: |random, given| given[0] + random.uniform() * (given[1] - given[0]),
    },
    Family {
        name: "ExponentialDistribution",
        parameters: &[positive(&["b"])],
        is_discrete: false,
        support: HALF_LINE,
        density: "b*Exp(-b*x)",
        tails: Tails::Formulas(["1-Exp(-b*x)", "Exp(-b*x)"]),
        quantile: Quantile::Formula("Ln(1/(1-q))/b"),
        mean: "1/b",
        variance: "1/b^2",
        moments: Moments::Generating("b/(b-t)", Some("b-t")),
        finite_order: None,
        draw: |random, given| -random.uniform().ln() / given[0],
    },
    Family {
        name: "GammaDistribution",
        parameters: &[positive(&["a"]), positive(&["b"])],
        is_discrete: false,
        support: HALF_LINE,
        density: "b^a*x^(a-1)*Exp(-b*x)/Gamma(a)",
        tails: Tails::Formulas(["RegularizedGammaP(a,b*x)", "RegularizedGammaQ(a,b*x)"]),
        quantile: Quantile::Searched("a*Exp(u)/b"),
        mean: "a/b",
        variance: "a/b^2",
        moments: Moments::Generating("b^a/(b-t)^a", Some("b-t")),
        finite_order: None,
        draw: |random, given| random.gamma(given[0]) / given[1],
    },
    Family {
        name: "ChiSquareDistribution",
        parameters: &[positive(&["n"])],
        is_discrete: false,
        support: HALF_LINE,
        density: "x^(n/2-1)*Exp(-x/2)/(2^(n/2)*Gamma(n/2))",
        tails: Tails::Formulas(["RegularizedGammaP(n/2,x/2)", "RegularizedGammaQ(n/2,x/2)"]),
        quantile: Quantile::Searched("n*Exp(u)"),
        mean: "n",
        variance: "2*n",
        moments: Moments::Generating("(1-2*t)^(-n/2)", Some("1-2*t")),
        finite_order: None,
        draw: |random, given| 2.0 * random.gamma(given[0] / 2.0),
    },
    Family {
        name: "BetaDistribution",
        parameters: &[positive(&["a"]), positive(&["b"])],
        is_discrete: false,
        support: ["0", "1"],
        density: "x^(a-1)*(1-x)^(b-1)*Gamma(a+b)/(Gamma(a)*Gamma(b))",
        tails: Tails::Formulas(["RegularizedBeta(x,a,b)", "RegularizedBeta(1-x,b,a)"]),
        quantile: Quantile::Searched("a/(a+b*Exp(-u))"),
        mean: "a/(a+b)",
        variance: "a*b/((a+b)^2*(a+b+1))",
        moments: Moments::Powers("Gamma(a+r)*Gamma(a+b)/(Gamma(a)*Gamma(a+b+r))"),
        finite_order: None,
        draw: |random, given| random.beta(given[0], given[1]),
    },
    Family {
        name: "FDistribution",
        parameters: &[positive(&["m"]), positive(&["n"])],
        is_discrete: false,
        support: HALF_LINE,
        density: "m^(m/2)*n^(n/2)*x^(m/2-1)*Gamma((m+n)/2)/((n+m*x)^((m+n)/2)*Gamma(m/2)*Gamma(n/2))",
        tails: Tails::Formulas([
            "RegularizedBeta(m*x/(m*x+n),m/2,n/2)",
            "RegularizedBeta(n/(m*x+n),n/2,m/2)",
        ]),
        quantile: Quantile::Searched("Exp(u)"),
        mean: "n/(n-2)",
        variance: "2*n^2*(m+n-2)/(m*(n-2)^2*(n-4))",
        moments: Moments::Powers("(n/m)^r*Gamma(m/2+r)*Gamma(n/2-r)/(Gamma(m/2)*Gamma(n/2))"),
        finite_order: Some("n/2"),
        draw: |random, given| {
            random.gamma(given[0] / 2.0) * given[1] / (random.gamma(given[1] / 2.0) * given[0])
        },
    },
    Family {
        name: "NormalDistribution",
        parameters: &[real("m"), positive(&["v"])],
        is_discrete: false,
        support: LINE,
        density: "Exp(-(x-m)^2/(2*v))/Sqrt(2*Pi*v)",
        tails: Tails::Formulas(["Erfc((m-x)/Sqrt(2*v))/2", "Erfc((x-m)/Sqrt(2*v))/2"]),
        quantile: Quantile::Mirrored {
            centre: "m",
            above: "m+Sqrt(v)*Exp(u)",
        },
        mean: "m",
        variance: "v",
        moments: Moments::Generating("Exp(m*t+v*t^2/2)", None),
        finite_order: None,
        draw: |random, given| given[0] + given[1].sqrt() * random.normal(),
    },
    Family {
        name: "LogNormalDistribution",
        parameters: &[real("m"), positive(&["v"])],
        is_discrete: false,
        support: HALF_LINE,
        density: "Exp(-(Ln(x)-m)^2/(2*v))/(x*Sqrt(2*Pi*v))",
        tails: Tails::Formulas(["Erfc((m-Ln(x))/Sqrt(2*v))/2", "Erfc((Ln(x)-m)/Sqrt(2*v))/2"]),
        quantile: Quantile::Searched("Exp(m+Sqrt(v)*u)"),
        mean: "Exp(m+v/2)",
        variance: "(Exp(v)-1)*Exp(2*m+v)",
        moments: Moments::Powers("Exp(r*m+r^2*v/2)"),
        finite_order: None,
        draw: |random, given| (given[0] + given[1].sqrt() * random.normal()).exp(),
    },
    Family {
        name: "tDistribution",
        parameters: &[positive(&["n"])],
        is_discrete: false,
        support: LINE,
        density: "Gamma((n+1)/2)/(Sqrt(n)*Sqrt(Pi)*Gamma(n/2)*(1+x^2/n)^((n+1)/2))",
        tails: Tails::Student("RegularizedBeta(n/(n+x^2),n/2,1/2)"),
        quantile: Quantile::Mirrored {
            centre: "0",
            above: "Exp(u)",
        },
        mean: "0",
        variance: "n/(n-2)",
        moments: Moments::Powers(
            "(1+(-1)^r)*n^(r/2)*Gamma((r+1)/2)*Gamma((n-r)/2)/(2*Sqrt(Pi)*Gamma(n/2))",
        ),
        finite_order: Some("n"),
        draw: |random, given| {
            random.normal() * (given[0] / (2.0 * random.gamma(given[0] / 2.0))).sqrt()
        },
    },
];
