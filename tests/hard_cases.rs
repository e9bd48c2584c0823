//! Sources so rare that the sweep's short slice would not meet them.

mod common;

use common::*;
use multipoles::{Complex64, Extras, Flag, Lens, Sources};

/// Each centre is on the normal at the point where a traced caustic starts and ends. The values come
/// from the integral that made the reference tables.
#[test]
fn a_limb_that_touches_the_seam_of_a_caustic() {
    let sheared = |convergence, re, im| lens_of(&[1.0, 0.0, 0.0], convergence, Complex64::new(re, im));
    let cases = [
        (
            Lens::binary(1.6885985971428594, 0.9423189447454373).unwrap(),
            [0.02342094630253068, 0.07355761582976984, 2.7768802138735185e-4, 0.0, 34.75547032],
        ),
        (
            sheared(0.35009115553052006, 0.07411137350406939, -0.08938952568547867),
            [0.17289121755375614, -0.11739833450229616, 6.0529089377565275e-5, 0.0, 376.3907369],
        ),
        (
            sheared(0.0, -0.02238522437753925, -0.006384691182053875),
            [0.0444259340804504, 0.0062955852614603285, 1.9127101022348874e-5, 0.0, 1613.81681],
        ),
        (
            Lens::binary(1.208576289049056, 2.491042418957036e-3).unwrap(),
            [0.47834404714974676, 1.8633373136774997e-5, 2.872164448191307e-5, 1.0, 148.307143],
        ),
    ];
    for (lens, [x, y, rho, gamma, expected]) in cases {
        for tolerance in [1e-3, 1e-4, 1e-5, 1e-6] {
            let found = magnify(&lens, Complex64::new(x, y), rho, linear(gamma), tolerance);
            assert_close(found, expected, tolerance, (x, y));
        }
    }
}

/// Against the single lens's 1/u. The companion is too light to matter, but it takes the binary solver.
#[test]
fn a_point_source_all_but_behind_a_mass() {
    for (distance, u) in [0.5, 9.0, 300.0].into_iter().flat_map(|s| [1e-7, 1e-8, 1e-9, 1e-10].map(|u| (s, u)))
    {
        let lens = lens_of(&[1.0, 0.0, 0.0, 1e-22, distance, 0.0], 0.0, Complex64::ZERO);
        let (x, y): (Vec<_>, Vec<_>) =
            (0..64).map(|k| f64::from(k).sin_cos()).map(|(x, y)| (u * x, u * y)).unzip();
        // Ten times what rounding the source's position can cost.
        let tolerance = 10.0 * f64::EPSILON * (1.0 + 2.0 * distance) / u;
        let (sources, mut a) = (Sources { x: &x, y: &y, rho: 0.0 }, [0.0; 64]);
        assert_eq!(lens.magnify(sources, &[linear(0.0)], tolerance, &mut a, Extras::default()), Ok(None));
        for a in a {
            assert_close(a, 1.0 / u, tolerance, (distance, u));
        }
        let tighter = lens.magnify(sources, &[linear(0.0)], 1e-8, &mut a, Extras::default());
        assert!(u > 1e-8 || tighter == Ok(Some(Flag::Inexact)));
    }
}
