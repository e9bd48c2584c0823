//! Sources so rare that the short hunt would not meet them.

use crate::common::*;
use multipoles::{Complex64, Extras, Flag, Lens, Sources};

/// `case` holds x, y, rho, gamma and the magnification, from the integral that made the reference tables.
#[track_caller]
fn check(lens: &Lens, case: [f64; 5], tolerances: &[f64]) {
    let [x, y, rho, gamma, expected] = case;
    for &tolerance in tolerances {
        let found = magnify(lens, Complex64::new(x, y), rho, linear(gamma), tolerance);
        assert_close(found, expected, tolerance, case);
    }
}

/// Something narrow lies between the last disc of one panel and the first of the next.
#[test]
fn a_darkened_source_with_a_feature_between_its_discs() {
    for row in table("misses") {
        let case = [row.get("x"), row.get("y"), row.get("rho"), 1.0, row.get("gamma1")];
        check(&row.lens(), case, &[0.3, 0.5, 0.7, 1.0, 1.4, 2.0].map(|factor| factor * row.get("tolerance")));
    }
    let lens = Lens::binary(1.086, 6.862e-6).unwrap();
    check(&lens, [-0.01854, -0.005286, 0.01986, 1.0, 62.7554125], &[1e-6]);
}

/// Each centre is on the normal at the point where a traced caustic starts and ends.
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
    cases.iter().for_each(|(lens, case)| check(lens, *case, &[1e-3, 1e-4, 1e-5, 1e-6]));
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

/// Near the Einstein ring, A is `(1 + z^2/8 + 3 z^4/64 + ...) / u`, with `z = rho/u`.
#[test]
fn the_series_keeps_its_digits_on_the_einstein_ring() {
    let lens = lens_of(&[1.0, 0.0, 0.0], 0.0, Complex64::ZERO);
    for (u, angle) in [1e-6, 1e-8, 1e-10].into_iter().flat_map(|u| [0.3, 1.9, 4.4].map(|angle| (u, angle))) {
        let found = expand(&lens, 4, Complex64::from_polar(u, angle), 0.25 * u, 0.0);
        assert_close(found, (1.0 + 1.0 / 128.0 + 3.0 / 16384.0) / u, 10.0 * f64::EPSILON / u, (u, angle));
    }
}

/// The values come from the roots of the quintic in 80 digits.
#[test]
fn a_point_source_just_inside_a_far_caustic_of_a_close_binary() {
    for [s, q, x, y, expected] in [
        [0.012691563030063547, 0.0025827770628483065, -78.37391698472838, 7.987357542282495, 30.79936],
        [0.021064177565041437, 0.0002650184445073191, -47.42775435269775, -1.5449417911438519, 134.78806],
        [0.042186625412596775, 218647.87318918417, 23.66179211798717, 0.10129636277923673, 285.76017],
    ] {
        let (lens, source) = (Lens::binary(s, q).unwrap(), Complex64::new(x, y));
        assert_eq!(parities(&lens, source).len(), 5);
        assert_close(magnify(&lens, source, 0.0, linear(0.0), 0.1), expected, 0.1, source);
    }
}

/// Rounding decides whether the point is inside the fold, and how far the limb is.
#[test]
fn a_source_within_rounding_of_a_fold_is_flagged() {
    for [s, q, x, y, rho] in [
        [0.21131402324532156, 0.004244888732972695, -4.482920440685956, 0.6003662892719761, 0.0],
        [
            0.6670747804622174,
            16.28119406848703,
            0.011100723683051575,
            0.02396623373019094,
            1.7461338366619838e-11,
        ],
    ] {
        let (lens, source) = (Lens::binary(s, q).unwrap(), Complex64::new(x, y));
        let status = lens.magnify(one(&source, rho), &[linear(0.0)], 1e-2, &mut [0.0], Extras::default());
        assert_eq!(status, Ok(Some(Flag::Inexact)), "{source}");
    }
}

#[test]
fn a_limb_that_grazes_the_axis_of_a_cusp() {
    let cases = [
        (
            Lens::binary(0.9954284189242668, 2.4939330600721954e-2).unwrap(),
            [0.3496068616774589, 1.6809845680002638e-9, 1.679033601002329e-9, 0.0, 120709.02],
        ),
        (
            Lens::binary(1.003182229100558, 9.340968239741238e-9).unwrap(),
            [0.002066571816128825, -3.167959614102905e-6, 3.1678393722317123e-6, 0.0, 503.24933],
        ),
        (
            lens_of(&[1.0, 0.0, 0.0], 0.0, Complex64::new(0.007449861874954352, 0.01594674252950156)),
            [0.018739410805151256, -0.02943801362585066, 3.7305044193895195e-10, 0.0, 1648891.6],
        ),
    ];
    cases.iter().for_each(|(lens, case)| check(lens, *case, &[1e-3, 1e-4]));
}

#[test]
fn a_limb_through_the_tip_of_a_cusp() {
    let lens = Lens::binary(1.9693528535300133, 0.5402830392529586).unwrap();
    let case = [0.19235141084409127, -7.357952357973782e-4, 1.1263977875460899e-3, 0.0, 42.727952936];
    check(&lens, case, &[2e-8, 3e-8, 4e-8, 5e-8]);
}

/// The series diverges at the limb, though the caustic is eight radii away.
#[test]
fn a_darkened_limb_along_the_ridge_of_a_cusp() {
    let lens = Lens::binary(0.9816973573163834, 1.5514123327212504e-5).unwrap();
    let case = [-0.012625784350516641, -8.180025813709513e-4, 1.078345127440661e-9, 1.0, 68764.34];
    check(&lens, case, &[3e-5, 4.8e-5, 1e-4]);
}

/// The planet is too light to matter, but the star's minor image is as close to it as its own roots are.
#[test]
fn a_huge_source_far_from_a_faint_planet() {
    let (source, rho) = (Complex64::new(4.982, -0.026), 2.67);
    let alone = magnify(&Lens::single(), source, rho, linear(0.5), 1e-8);
    check(
        &Lens::binary(1.0056, 1e-12).unwrap(),
        [source.re, source.im, rho, 0.5, alone],
        &[1e-6, 7e-6, 1e-4],
    );
}

/// Its crossings are between 1e-7 and 3e-6 of a radian apart.
#[test]
fn a_limb_through_a_minute_caustic() {
    let lens = Lens::binary(0.6267864651740552, 1.2111179588133256e-8).unwrap();
    let case = [-0.00878995605471111, 0.002243040936712244, 9.07163329049143e-3, 0.0, 140.357784636];
    check(&lens, case, &[1e-8]);
}

/// Both of the star's images are far from the planet, but near resonance its own third image is not faint.
#[test]
fn a_source_beside_a_resonant_planet_is_not_far() {
    let (lens, source) = (Lens::binary(0.946269, 1.16464e-6).unwrap(), Complex64::new(-0.11021, 0.001229));
    for source in (0..40).map(|k| source + Complex64::new(0.0, 5e-5 * f64::from(k - 20))) {
        let found = magnify(&lens, source, 0.0, linear(0.0), 1e-4);
        assert_close(found, expand(&lens, 0, source, 0.0, 0.0), 1e-9, source);
    }
}

/// Much of what darkening adds lies in a few millionths of the limb, or less.
#[test]
fn a_darkened_limb_through_a_point_caustic_or_a_sliver() {
    let cases = [
        (
            0.11493074140536219,
            146992963.57129928,
            [
                -0.09344305314693442,
                0.06727995104884588,
                0.11514427418821872,
                0.935543700086805,
                10.33240497458523,
            ],
        ),
        (
            1.506622935809842,
            96637842.20706333,
            [-0.09565583535384964, 0.0, 0.0956558774153002, 0.8828695615055052, 12.472173733233987],
        ),
        (
            0.7141885960595763,
            0.49571593316291834,
            [-0.1163803342684972, -0.5619511159720212, 0.002126120008793043, 1.0, 11.88891138590444],
        ),
    ];
    for (s, q, case) in cases {
        check(&Lens::binary(s, q).unwrap(), case, &[2.59e-6, 8e-6, 7.4e-4, 2.6e-3]);
    }
}

/// Rounding misplaces each crossing by 6e-6 of the radius, and one pass feels the root of that.
#[test]
fn a_minute_darkened_source_far_from_the_lighter_mass() {
    let lens = Lens::binary(75.81738720405707, 0.03957115935020339).unwrap();
    let case = [-2.8854783471521865, 1.2984863418891254e-5, 3.1072323545092342e-9, 1.0, 16998220.5];
    check(&lens, case, &[7e-4, 1.8e-3, 2.6e-3]);
}

/// The fold gives the uniform source much of its light, and darkening takes nearly all of that away again.
#[test]
fn a_darkened_limb_that_has_barely_entered_a_fold() {
    let lens = Lens::binary(0.9936923789780926, 0.7019848558085143).unwrap();
    let case = [-0.21358549688510267, 0.05022768800281347, 1.0430627630121396e-5, 1.0, 3.07316028];
    check(&lens, case, &[5.1e-4, 8e-4, 9.5e-4, 5e-3]);
}

/// All the excess light comes from one spot, at 0.85 of the radius.
#[test]
fn the_slope_in_gamma_of_a_source_far_larger_than_the_einstein_ring() {
    let lens = Lens::binary(0.8312384770637086, 0.00718525596329169).unwrap();
    let (source, mut a, mut da) = (Complex64::new(9.363669893925026, 57.3715347481146), [0.0], [0.0; 6]);
    assert_eq!(lens.gradient(one(&source, 68.39049161907084), 0.0, 9e-5, &mut a, &mut da, None), Ok(None));
    assert_close(da[3], 1.0003361194549536 - 1.0004264379626575, 0.5, ());
}

/// The ghosts that warn of the star's own cusp happen to lie near the planet.
#[test]
fn a_faint_planet_beside_a_ghost_of_its_star() {
    let bodies = [1.0, 0.0, 0.0, 3.5358729101071004e-7, 0.1572989427309917, -0.6871415824081031];
    let lens = lens_of(&bodies, 0.0, Complex64::new(0.19983347915363173, 0.12773689951996128));
    let case = [-0.13908161173550146, 0.3919310308728602, 0.012981085919500264, 0.0, 3.794738586];
    check(&lens, case, &[2.6e-4, 2.81e-4, 4e-4]);
}

/// The cusp's ridge crosses the outer discs alone. The value is a sum of 320 uniform discs.
#[test]
fn a_darkened_source_half_a_radius_clear_of_a_cusp() {
    let lens = Lens::binary(0.917261288850735, 0.001848784252049885).unwrap();
    let case =
        [-0.06456256115191533, 0.020606179484782328, 1.6042864578842624e-5, 0.21459175408385622, 187.212319];
    check(&lens, case, &[1.3e-7, 1.9e-7, 1e-6, 3.8e-6]);
}
