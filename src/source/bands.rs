//! The profiles of one call, which share their solves and so are all served as the hardest of them is.

use super::Profile;

/// Each field but the first is the most that any band has of the [`Profile`] method with its name.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bands<'a> {
    pub profiles: &'a [Profile<'a>],
    pub at_limb: f64,
    pub variation: f64,
    pub curvature: f64,
    pub corners: f64,
    pub is_steep_at_limb: bool,
    pub dips: bool,
}

impl<'a> Bands<'a> {
    #[inline(always)]
    pub fn new(profiles: &'a [Profile<'a>]) -> Self {
        let mut most = Self { profiles, ..Self::default() };
        for profile in profiles {
            most.at_limb = most.at_limb.max(profile.at_limb().abs());
            most.variation = most.variation.max(profile.variation());
            most.curvature = most.curvature.max(profile.curvature());
            most.corners = most.corners.max(profile.corners());
            most.is_steep_at_limb |= profile.is_steep_at_limb();
            most.dips |= profile.dips();
        }
        most
    }

    /// A bound on the intensity, whose mean is 1.
    #[inline(always)]
    pub fn brightest(&self) -> f64 {
        self.at_limb + self.variation
    }

    /// About the most that a source of `rho` Einstein radii is magnified: as much as one that is centred on the whole mass.
    #[inline(always)]
    pub fn most_magnified(&self, rho: f64) -> f64 {
        self.brightest() * (1.0 + 2.0 / rho)
    }

    pub fn are_uniform(&self) -> bool {
        self.variation == 0.0
    }
}
