/* The worked example by every route. */
#include <complex.h>
#include <multipoles.h>
#include <string.h>

#include "check.h"

int main(void) {
  const double mass[2] = {1 / 1.2, 0.2 / 1.2}, x = 0.5, y = 0, rho = 0.01, series[3] = {A0, A2, A4};
  const double complex position[2] = {-1.7 * 0.2 / 1.2, 1.7 / 1.2};
  const double uniform[2] = {1.0 / 2, 1.0 / 3}, bands[4] = {0, 0, 0.5, 0};
  double complex z[5], w[5][5], w_short[5][3], theirs[5][5], centroid[2];
  double a[3], moments[2], da[13], error, dark;
  multipoles_lens *lenses[2];
  multipoles_options options = {0};
  int64_t n;
  int32_t outcome;

  CHECK(strcmp(multipoles_version(), VERSION) == 0 && strlen(multipoles_simd_level()) >= 4);
  CHECK(multipoles_lens_new_binary(1.7, 0.2, &lenses[0]) == 0);
  CHECK(multipoles_lens_new(2, mass, (const double *)position, 0, 0, 0, &lenses[1]) == 0);
  for (int which = 0; which < 2; which++) {
    multipoles_lens *lens = lenses[which];
    CHECK(multipoles_images(lens, x, y, 5, (double *)z, &n) == 0 && n == 5);
    CHECK(multipoles_w(lens, 4, n, (double *)z, (double *)theirs) == 0);
    for (int i = 0; i < 5; i++) {
      double factor = -1;
      for (int k = 2; k <= 6; factor *= -k, k++) {
        w[i][k - 2] = factor * (mass[0] / cpow(z[i] - position[0], k) + mass[1] / cpow(z[i] - position[1], k));
        CHECK(cabs(theirs[i][k - 2] / w[i][k - 2] - 1) < 1e-12);
      }
      memcpy(w_short[i], w[i], sizeof w_short[i]);
    }

    CHECK(multipoles_hexadecapole(n, (double *)w, rho, 0, a) == 0);
    for (int k = 0; k < 3; k++) NEAR(a[k], series[k], 1e-9);
    CHECK(multipoles_quadrupole(n, (double *)w_short, rho, 0.5, a) == 0);
    NEAR(a[1], A0 + (A2 - A0) * (1 - 0.5 / 5), 2e-9);
    CHECK(multipoles_totals(4, 1, &n, (double *)w, rho, 0, a) == 0);
    CHECK(multipoles_totals_moments(4, 1, &n, (double *)w, rho, uniform, a + 1) == 0);
    NEAR(a[0], A4, 1e-9);
    NEAR(a[1], A4, 1e-9);
    for (int k = 0; k < 3; k++) {
      CHECK(multipoles_expand(lens, 2 * k, 1, &x, &y, rho, 0, a) == 0);
      NEAR(a[0], series[k], 1e-9);
    }

    CHECK(multipoles_magnify(lens, 1, &x, &y, rho, 0, 1e-8, a, &outcome) == 0 && outcome == MULTIPOLES_EXACT);
    NEAR(a[0], A_EXACT, 1e-8);
    CHECK(multipoles_gradient_size(lens, &n) == 0 && n == (which ? 13 : 6));
    CHECK(multipoles_gradient(lens, 1, &x, &y, rho, 0, 1e-8, a, da, NULL) == 0);
    NEAR(a[0], A_EXACT, 1e-8);

    /* u = 0.5 is gamma = 0.4, and A is linear in gamma. */
    options.size = sizeof options;
    options.law = MULTIPOLES_LAW_QUADRATIC;
    options.n_bands = options.n_coefficients = 2;
    options.coefficients = bands;
    dark = A_EXACT + 0.4 * da[3];
    CHECK(multipoles_magnify_extended(lens, 1, &x, &y, rho, 1e-7, &options, a, &error, (double *)centroid, NULL) == 0);
    NEAR(a[0], A_EXACT, 1e-7);
    NEAR(a[1], dark, 1e-6);
    CHECK(error < 1e-7 && fabs(cimag(centroid[1])) < 1e-7);
    multipoles_lens_free(lens);
  }

  CHECK(multipoles_binary(1.7, 0.2, x, y, rho, 0, 1e-8, a) == 0);
  NEAR(a[0], A_EXACT, 1e-8);
  CHECK(multipoles_single(0, 0.1, 0, 1e-8, a) == 0);
  NEAR(a[0], sqrt(401.0), 1e-8);
  const double separations[2] = {1.7, -1.7}, mirrored[2] = {0.5, -0.5}, on_axis[2] = {0, 0};
  CHECK(multipoles_lens_new_binary_moving(2, separations, 0.2, lenses) == 0);
  CHECK(multipoles_magnify(lenses[0], 2, mirrored, on_axis, rho, 0, 1e-8, a, NULL) == 0);
  NEAR(a[1], A_EXACT, 1e-8);
  multipoles_lens_free(lenses[0]);

  /* The ends of the ranges, as single precision rounds them. */
  const double least_mass = 1e-12f;
  CHECK(multipoles_binary(1.7, 0.2, x, y, rho, 0, 1e-8f, a) == 0 && multipoles_binary(1.7, 0.2, x, y, rho, 0, 0.1f, a) == 0);
  CHECK(multipoles_lens_new(1, &least_mass, (const double *)position, 0, 0, 0, lenses) == 0);
  CHECK(multipoles_caustics(lenses[0], 1e-3f, 0, NULL, &n) == 0 && multipoles_j_curves(lenses[0], -1e12f, 1, 0, NULL, &n) == 0);
  multipoles_lens_free(lenses[0]);
  CHECK(multipoles_gamma_from_u(0.5, a) == 0 && multipoles_moments(MULTIPOLES_LAW_LINEAR, 1, a, 4, moments) == 0);
  NEAR(2 * moments[0], 1 - 0.4 / 5, 1e-15);
  NEAR(3 * moments[1], 1 - 11 * 0.4 / 35, 1e-15);
  return 0;
}
