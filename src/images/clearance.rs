//! How far a source is from a caustic, judged from its roots alone.
//!
//! A caustic is where two roots meet, so the distance to one is about a root's separation from its
//! neighbours over its speed. Ghosts count too: outside a fold, they alone see it coming. So do
//! meetings at complex source positions, which limit the series along the axis of a cusp.

use super::Root;
use crate::lens::Field;
use crate::simd::{Cx, Mask, Real};

/// The nearness of a source whose roots have met. Its cube is still finite.
const ON_A_CAUSTIC: f64 = 1e100;
/// Makes the estimate exact beside a fold. Derived there, from a separation that goes as the root of the depth.
const AT_A_FOLD: f64 = 32.0;

/// The inverse square of that distance (method eq. 3.1). Never NaN.
#[inline(always)]
pub fn nearness<T: Real>(field: Field<T>, root: &Root<T>) -> T {
    let image = root.is_image();
    let mut squared_speed = (root.w2.norm() + 1.0) * root.mu0 * root.mu0;
    if !image.all() {
        let mut twin = [root.w2];
        field.fill(root.partner, 2, &mut twin);
        let jacobian = (-root.w2).fma(twin[0].conj(), root.z.lift(Cx::ONE));
        squared_speed =
            T::select(image, squared_speed, (twin[0].norm() + 1.0) * jacobian.norm().rough_recip());
    }
    let nearness = (squared_speed * root.crowding * AT_A_FOLD).only(root.crowding.above(0.0));
    T::select(nearness.below(ON_A_CAUSTIC), nearness, nearness.lift(ON_A_CAUSTIC))
}
