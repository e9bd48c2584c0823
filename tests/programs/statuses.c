/* Bad input gets its documented status, a message that names it, and no output. */
#include <multipoles.h>
#include <string.h>

#include "check.h"

static double out[64];
static int64_t count = -7;
static multipoles_lens *made = NULL;

static int untouched(void) {
  for (int i = 0; i < 64; i++)
    if (out[i] != -7) return 0;
  return count == -7 && made == NULL;
}

#define REFUSED(call, error, word) \
  CHECK((call) == MULTIPOLES_ERROR_##error && untouched() && strstr(multipoles_status_message(MULTIPOLES_ERROR_##error), word))

int32_t multipoles_idl_binary(int argc, void **argv);

int main(void) {
  const double x[2] = {0.5, 0.5}, y[2] = {0, 0}, mass[17] = {1, 0.5}, at[34] = {0, 0, 1, 0}, rising[2] = {0.3, 0.5};
  const double negative[2] = {1, -0.1}, nothing[2] = {0, 0}, far[4] = {0, 0, 1e6, 0}, wild[3] = {NAN, INFINITY, -1.5};
  const int64_t lengths[4] = {-1, INT64_MIN, INT64_MAX, (int64_t)1 << 40}, one = 1;
  double w[20] = {0.5, 0.1}, same[2] = {0.5, 0.5};
  multipoles_options options = {sizeof options, MULTIPOLES_LAW_LINEAR, 0, 1, 1, NULL, 0, 0};
  multipoles_lens *lens;
  multipoles_point point;
  void *argv[8] = {0};
  int32_t outcome[2];
  for (int i = 0; i < 64; i++) out[i] = -7;
  CHECK(multipoles_lens_new_binary(1.7, 0.2, &lens) == 0);

  REFUSED(multipoles_mu(4, 1, NULL, out), NULL_POINTER, "NULL");
  REFUSED(multipoles_mu(4, 1, w, NULL), NULL_POINTER, "NULL");
  REFUSED(multipoles_mu(4, 1, (const double *)((uintptr_t)w + 1), out), NULL_POINTER, "aligned");
  REFUSED(multipoles_hexadecapole(1, w, 0.01, 0, NULL), NULL_POINTER, "NULL");
  REFUSED(multipoles_lens_new_binary(1, 1, NULL), NULL_POINTER, "NULL");
  REFUSED(multipoles_expand(NULL, 4, 2, x, y, 0.01, 0, out), NULL_POINTER, "lens");
  REFUSED(multipoles_magnify(lens, 2, x, NULL, 0.01, 0, 1e-3, out, NULL), NULL_POINTER, "NULL");
  REFUSED(multipoles_images(lens, 0.5, 0, 5, out, NULL), NULL_POINTER, "NULL");
  REFUSED(multipoles_images(lens, 0.5, 0, 5, NULL, &count), NULL_POINTER, "NULL");
  REFUSED(multipoles_gradient(lens, 2, x, y, 0.01, 0, 1e-3, out, NULL, NULL), NULL_POINTER, "NULL");
  REFUSED(multipoles_cusps(lens, 10, NULL, &count), NULL_POINTER, "NULL");
  REFUSED(multipoles_magnify_extended(lens, 2, x, y, 0.01, 1e-3, &options, out, NULL, NULL, NULL), NULL_POINTER, "NULL");
  REFUSED(multipoles_idl_binary(8, argv), NULL_POINTER, "NULL");
  REFUSED(multipoles_idl_binary(7, argv), BAD_ARGC, "argc");
  multipoles_lens_free(NULL);
  CHECK(multipoles_magnify(lens, 0, NULL, NULL, 0.01, 0, 1e-3, NULL, NULL) == 0 && multipoles_mu(4, 0, NULL, NULL) == 0);

  for (int i = 0; i < 4; i++) {
    REFUSED(multipoles_mu(4, lengths[i], w, out), BAD_LENGTH, "2147483647");
    REFUSED(multipoles_quadrupole(lengths[i], w, 0.01, 0, out), BAD_LENGTH, "n_images");
    REFUSED(multipoles_totals(4, 1, lengths + i, w, 0.01, 0, out), BAD_LENGTH, "n_images");
    REFUSED(multipoles_magnify(lens, lengths[i], x, y, 0.01, 0, 1e-3, out, NULL), BAD_LENGTH, "length");
    REFUSED(multipoles_images(lens, 0.5, 0, lengths[i], out, &count), BAD_LENGTH, "capacity");
    REFUSED(multipoles_lens_new(lengths[i], mass, at, 0, 0, 0, &made), BAD_MASS_COUNT, "n_masses");
  }
  for (int i = 0; i < 3; i++) {
    const double bad = wild[i], pair[4] = {0.5, bad, bad, 0}, beyond = fabs(bad) * 1e10;
    REFUSED(multipoles_hexadecapole(1, w, bad, 0, out), BAD_RHO, "rho");
    REFUSED(multipoles_totals(4, 1, &one, w, bad, 0, out), BAD_RHO, "rho");
    REFUSED(multipoles_expand(lens, 4, 2, x, y, bad, 0, out), BAD_RHO, "1000");
    REFUSED(multipoles_expand(lens, 4, 2, x, y, 0.01, bad, out), BAD_GAMMA, "gamma");
    REFUSED(multipoles_binary(1, 1, 0.5, 0, bad, 0, 1e-3, out), BAD_RHO, "rho");
    REFUSED(multipoles_binary(1, 1, 0.5, 0, 0.01, 0, bad, out), BAD_TOLERANCE, "tolerance");
    REFUSED(multipoles_lens_new_binary(bad, 1, &made), BAD_SEPARATION, " s ");
    REFUSED(multipoles_lens_new_binary(1, bad, &made), BAD_MASS_RATIO, " q ");
    REFUSED(multipoles_lens_new(2, pair, at, 0, 0, 0, &made), BAD_MASS, "mass");
    REFUSED(multipoles_lens_new(2, mass, at, beyond, 0, 0, &made), BAD_CONVERGENCE, "convergence");
    REFUSED(multipoles_lens_new(2, mass, at, 0, 0, bad, &made), BAD_SHEAR, "shear");
    REFUSED(multipoles_images(lens, beyond, 0, 5, out, &count), BAD_SOURCE, "x and y");
    REFUSED(multipoles_gamma_from_u(bad, out), BAD_U, "u must");
    REFUSED(multipoles_totals_moments(4, 1, &one, w, 0.01, pair, out), BAD_MOMENTS, "moments");
    REFUSED(multipoles_caustics(lens, bad, 0, NULL, &count), BAD_STEP, "step");
    REFUSED(multipoles_j_curves(lens, beyond, 0.1, 0, NULL, &count), BAD_JACOBIAN, "jacobian");
  }
  REFUSED(multipoles_mu(3, 1, w, out), BAD_ORDER, "even");
  REFUSED(multipoles_w(lens, -2, 1, x, out), BAD_ORDER, "order");
  REFUSED(multipoles_expand(lens, 18, 2, x, y, 0.01, 0, out), BAD_ORDER, "16");
  REFUSED(multipoles_taylor(18, 1, w, out), BAD_DEGREE, "degree");
  REFUSED(multipoles_binary(1, 1, 0.5, 0, 1001, 0, 1e-3, out), BAD_RHO, "1000");
  REFUSED(multipoles_binary(1, 1, 0.5, 0, 0.01, 1.1, 1e-3, out), BAD_GAMMA, "0 to 1");
  REFUSED(multipoles_binary(1, 1, 0.5, 0, 0.01, 0, 9e-9, out), BAD_TOLERANCE, "1e-8");
  REFUSED(multipoles_binary(1, 1, 0.5, 0, 0.01, 0, 0.11, out), BAD_TOLERANCE, "0.1");
  REFUSED(multipoles_binary(0, 1, 0.5, 0, 0.01, 0, 1e-3, out), BAD_SEPARATION, "above 0");
  REFUSED(multipoles_lens_new(17, mass, at, 0, 0, 0, &made), BAD_MASS_COUNT, "16");
  REFUSED(multipoles_lens_new(2, negative, at, 0, 0, 0, &made), BAD_MASS, "mass");
  REFUSED(multipoles_lens_new(2, nothing, at, 0, 0, 0, &made), BAD_MASS, "total");
  REFUSED(multipoles_lens_new(2, mass, far, 0, 0, 0, &made), BAD_POSITION, "position");
  REFUSED(multipoles_lens_new(1, mass, wild, 0, 0, 0, &made), BAD_POSITION, "position");
  REFUSED(multipoles_lens_new(2, mass, at, 1, 0, 0, &made), BAD_CONVERGENCE, "under 1");
  REFUSED(multipoles_lens_new(2, mass, at, 0.5, 0.5, 0, &made), BAD_SHEAR, "1 - convergence");
  REFUSED(multipoles_images(lens, 0.5, 0, 4, out, &count), SMALL_CAPACITY, "capacity");
  REFUSED(multipoles_cusps(lens, 1, &point, &count), SMALL_CAPACITY, "capacity");
  REFUSED(multipoles_outlines(lens, 0, 0, -1, 0.1, 0, NULL, &count), BAD_RHO, "rho");
  REFUSED(multipoles_outlines(lens, NAN, 0, 0.1, 0.1, 0, NULL, &count), BAD_SOURCE, "x and y");
  REFUSED(multipoles_outlines(lens, 0, 0, 0.1, 0, 0, NULL, &count), BAD_STEP, "step");
  REFUSED(multipoles_phi_lines(lens, NAN, 0.1, 0, NULL, &count), BAD_PHI, "phi");
  REFUSED(multipoles_moments(5, 2, rising, 4, out), BAD_LAW, "law");
  REFUSED(multipoles_moments(MULTIPOLES_LAW_QUADRATIC, 1, rising, 4, out), BAD_COEFFICIENTS, "coefficients");
  REFUSED(multipoles_totals_moments(4, 1, &one, w, 0.01, rising, out), BAD_MOMENTS, "moments");
  REFUSED(multipoles_expand(lens, 0, 2, same, y, 0, 0, same), OVERLAP, "overlap");
  REFUSED(multipoles_gradient(lens, 2, x, y, 0.01, 0, 1e-3, out, out + 1, NULL), OVERLAP, "overlap");

  REFUSED(multipoles_single(-1, 0.01, 0, 1e-3, out), BAD_SOURCE, "negative");
  REFUSED(multipoles_lens_new_binary_moving(2, NULL, 1, &made), NULL_POINTER, "NULL");
  REFUSED(multipoles_lens_new_binary_moving(2, x, 0, &made), BAD_MASS_RATIO, " q ");
  REFUSED(multipoles_lens_new_moving(-1, 2, mass, at, 0, 0, 0, &made), BAD_LENGTH, "length");
  REFUSED(multipoles_lens_new_moving(1, 2, negative, at, 0, 0, 0, &made), BAD_MASS, "mass");
  multipoles_lens *moving;
  CHECK(multipoles_lens_new_moving(3, 2, mass, at, 0, 0, 0, &moving) == 0);
  REFUSED(multipoles_magnify(moving, 2, x, y, 0.01, 0, 1e-3, out, NULL), BAD_SOURCE_COUNT, "one source for each");
  REFUSED(multipoles_expand(moving, 0, 2, x, y, 0.01, 0, out), BAD_SOURCE_COUNT, "one source for each");
  REFUSED(multipoles_cusps(moving, 0, NULL, &count), MOVING_LENS, "still");
  REFUSED(multipoles_caustic_distance(moving, 2, x, y, out), MOVING_LENS, "still");
  multipoles_map *map = NULL;
  REFUSED(multipoles_map_new(moving, 0.01, 0, 1e-3, &map), MOVING_LENS, "still");
  multipoles_lens_free(moving);
  REFUSED(multipoles_map_new(NULL, 0.01, 0, 1e-3, &map), NULL_POINTER, "NULL");
  REFUSED(multipoles_map_new(lens, 0.01, 0, 1e-3, NULL), NULL_POINTER, "NULL");
  REFUSED(multipoles_map_new(lens, NAN, 0, 1e-3, &map), BAD_RHO, "rho");
  REFUSED(multipoles_map_new(lens, 0.01, 1.5, 1e-3, &map), BAD_GAMMA, "gamma");
  REFUSED(multipoles_map_new(lens, 0.01, 0, 0.5, &map), BAD_TOLERANCE, "tolerance");
  REFUSED(multipoles_map_magnify(map, 2, x, y, out), NULL_POINTER, "NULL");
  multipoles_map_free(map);
  CHECK(multipoles_map_new(lens, 0.01, 0, 1e-3, &map) == 0 && multipoles_map_magnify(map, 0, NULL, NULL, NULL) == 0);
  REFUSED(multipoles_map_magnify(map, -1, x, y, out), BAD_LENGTH, "length");
  REFUSED(multipoles_map_magnify(map, 2, x, y, NULL), NULL_POINTER, "NULL");
  REFUSED(multipoles_map_magnify(map, 2, out, y, out), OVERLAP, "overlap");
  multipoles_map_free(map);

  options.coefficients = rising;
  options.n_threads = -1;
  REFUSED(multipoles_magnify_extended(lens, 2, x, y, 0.01, 1e-3, &options, out, NULL, NULL, NULL), BAD_THREADS, "n_threads");
  options.n_threads = 0;
  options.allow_negative = 2;
  REFUSED(multipoles_magnify_extended(lens, 2, x, y, 0.01, 1e-3, &options, out, NULL, NULL, NULL), BAD_ALLOW_NEGATIVE, "allow_negative");
  options.allow_negative = 0;
  options.absolute_tolerance = -1;
  REFUSED(multipoles_magnify_extended(lens, 2, x, y, 0.01, 1e-3, &options, out, NULL, NULL, NULL), BAD_ABSOLUTE_TOLERANCE, "absolute");
  options.n_bands = 65;
  REFUSED(multipoles_magnify_extended(lens, 2, x, y, 0.01, 1e-3, &options, out, NULL, NULL, NULL), BAD_BANDS, "n_bands");
  options.size = 8;
  REFUSED(multipoles_magnify_extended(lens, 2, x, y, 0.01, 1e-3, &options, out, NULL, NULL, NULL), BAD_OPTIONS, "size");

  /* A flagged point is NaN, and its neighbour is whole. */
  w[10] = 0.6, w[11] = 0.8;
  CHECK(multipoles_mu(4, 2, w, out) == MULTIPOLES_FLAG_SINGULAR && isnan(out[3]) && isnan(out[5]));
  NEAR(out[0], 1 / 0.74, 1e-15);
  CHECK(multipoles_hexadecapole(2, w, 0.01, 0, out) == MULTIPOLES_FLAG_SINGULAR && isnan(out[0]));
  for (int i = 0; i < 2; i++) {
    w[10] = 0, w[19] = same[0] = wild[i];
    CHECK(multipoles_mu(4, 2, w, out) == MULTIPOLES_FLAG_BAD_POINT && isnan(out[3]) && isfinite(out[2]));
    CHECK(multipoles_magnify(lens, 2, same, y, 0.01, 0, 1e-7, out, outcome) == MULTIPOLES_FLAG_BAD_POINT);
    CHECK(isnan(out[0]) && outcome[0] == -MULTIPOLES_FLAG_BAD_POINT && outcome[1] == MULTIPOLES_EXACT);
    NEAR(out[1], A_EXACT, 1e-7);
  }
  CHECK(multipoles_status_message(outcome[0]) == multipoles_status_message(MULTIPOLES_FLAG_BAD_POINT));
  CHECK(strstr(multipoles_status_message(INT32_MIN), "unknown"));
  multipoles_lens_free(lens);

  CHECK(multipoles_lens_new(1, mass, at, 0, 0, 0, &lens) == 0);
  CHECK(multipoles_expand(lens, 0, 2, y, y, 0, 0, out) == MULTIPOLES_FLAG_SINGULAR && isnan(out[0]));
  CHECK(multipoles_magnify(lens, 1, y, y, 0, 0, 1e-3, out, NULL) == MULTIPOLES_FLAG_SINGULAR && isnan(out[0]));
  CHECK(multipoles_w(lens, 0, 1, at, out) == MULTIPOLES_FLAG_SINGULAR && isnan(out[0]));
  multipoles_lens_free(lens);
  return 0;
}
