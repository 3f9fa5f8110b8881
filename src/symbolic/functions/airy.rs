//! Airy's functions and their derivatives.

use super::*;
use crate::numeric::special::airy;

pub(super) const ALL: &[&Function] = &[&AI, &BI, &AI_PRIME, &BI_PRIME];

/// The same function in Bessel's, on the side that it is taken at.
fn far(at: &Approach, right: &'static str, left: &'static str) -> Option<Term> {
    let side = at.place.infinity_sign()?;
    Some(AI.at(if side > 0 { right } else { left }, &[at.z * side]))
}

static AI: Function = Function {
    name: "AiryAi",
    help: &[
        "The solution of `y''==x*y` that decays.",
        "N(AiryAi(0)) ==> 0.3550280539",
    ],
    notation: Notation::Word("Ai"),
    code: ["", "", "special.airy($1)[0]"],
    values: &[
        ("0", "1/(3^(2/3)*Gamma(2/3))"),
        ("Infinity", "0"),
        ("-Infinity", "0"),
    ],
    derivatives: &[("z", "AiryAiPrime(z)")],
    stretches: &[anyhow("-Infinity", "-1"), falling("-1", "Infinity")],
    bounds: ["-1", "1"],
    expansion: |at| {
        far(
            at,
            "Sqrt(z/3)*BesselK(1/3,2*z^(3/2)/3)/Pi",
            "Sqrt(z)*(BesselJ(1/3,2*z^(3/2)/3)+BesselJ(-1/3,2*z^(3/2)/3))/3",
        )
    },
    ball: |z| airy(&z[0], false, false),
    ..PLAIN
};

static BI: Function = Function {
    name: "AiryBi",
    help: &["Its partner, which grows.", "N(AiryBi(0)) ==> 0.6149266274"],
    notation: Notation::Word("Bi"),
    code: ["", "", "special.airy($1)[2]"],
    values: &[
        ("0", "1/(3^(1/6)*Gamma(2/3))"),
        ("Infinity", "Infinity"),
        ("-Infinity", "0"),
    ],
    derivatives: &[("z", "AiryBiPrime(z)")],
    stretches: &[anyhow("-Infinity", "-2"), rising("-2", "Infinity")],
    expansion: |at| {
        far(
            at,
            "2*Sqrt(z/3)*BesselI(1/3,2*z^(3/2)/3)",
            "Sqrt(z/3)*(BesselJ(-1/3,2*z^(3/2)/3)-BesselJ(1/3,2*z^(3/2)/3))",
        )
    },
    ball: |z| airy(&z[0], true, false),
    ..PLAIN
};

static AI_PRIME: Function = Function {
    name: "AiryAiPrime",
    help: &[
        "The derivative of `AiryAi`.",
        "D(x) AiryAiPrime(x) ==> x*AiryAi(x)",
    ],
    values: &[("0", "-1/(3^(1/3)*Gamma(1/3))"), ("Infinity", "0")],
    derivatives: &[("z", "z*AiryAi(z)")],
    antiderivative: Some("AiryAi(z)"),
    expansion: |at| {
        far(
            at,
            "-z*BesselK(2/3,2*z^(3/2)/3)/(Sqrt(3)*Pi)",
            "z*(BesselJ(2/3,2*z^(3/2)/3)-BesselJ(-2/3,2*z^(3/2)/3))/3",
        )
    },
    ball: |z| airy(&z[0], false, true),
    ..PLAIN
};

static BI_PRIME: Function = Function {
    name: "AiryBiPrime",
    help: &[
        "The derivative of `AiryBi`.",
        "D(x) AiryBi(x) ==> AiryBiPrime(x)",
    ],
    values: &[("0", "3^(1/6)/Gamma(1/3)"), ("Infinity", "Infinity")],
    derivatives: &[("z", "z*AiryBi(z)")],
    antiderivative: Some("AiryBi(z)"),
    expansion: |at| {
        far(
            at,
            "2*z*BesselI(2/3,2*z^(3/2)/3)/Sqrt(3)",
            "z*(BesselJ(2/3,2*z^(3/2)/3)+BesselJ(-2/3,2*z^(3/2)/3))/Sqrt(3)",
        )
    },
    ball: |z| airy(&z[0], true, true),
    ..PLAIN
};
