/* The loops of a fitter that calls once an epoch, which Python would time too coarsely. */
#include <math.h>

#include <chrono>
#include <multipoles_vbm.hpp>
#include <vector>

static multipoles::VBMicrolensing set_up(double gamma, double tolerance) {
  multipoles::VBMicrolensing vbm;
  vbm.Tol = vbm.RelTol = tolerance;
  vbm.a1 = 3 * gamma / (2 + gamma);
  return vbm;
}

extern "C" {

void binary_loop(int64_t n, const double *s, double q, const double *x, const double *y, double rho, double gamma,
                 double tolerance, double *a) {
  for (int64_t i = 0; i < n; i++) multipoles_binary(s[i], q, x[i], y[i], rho, gamma, tolerance, a + i);
}

void single_loop(int64_t n, const double *u, double rho, double gamma, double tolerance, double *a) {
  for (int64_t i = 0; i < n; i++) multipoles_single(u[i], rho, gamma, tolerance, a + i);
}

/* A whole curve, with the making of its lens: still if n_separations is 1. */
void binary_curve(int64_t n, int64_t n_separations, const double *s, double q, const double *x, const double *y,
                  double rho, double gamma, double tolerance, double *a) {
  multipoles_lens *lens;
  if (n_separations == 1 ? multipoles_lens_new_binary(*s, q, &lens) : multipoles_lens_new_binary_moving(n, s, q, &lens))
    return;
  multipoles_magnify(lens, n, x, y, rho, gamma, tolerance, a, 0);
  multipoles_lens_free(lens);
}

void single_curve(int64_t n, const double *x, const double *y, double rho, double gamma, double tolerance, double *a) {
  const double mass = 1, origin[2] = {0, 0};
  multipoles_lens *lens;
  if (multipoles_lens_new(1, &mass, origin, 0, 0, 0, &lens)) return;
  multipoles_magnify(lens, n, x, y, rho, gamma, tolerance, a, 0);
  multipoles_lens_free(lens);
}

/* Each of `curves` is t0, u0, tE and alpha about the point x = centre. Returns the seconds spent in the library. */
double grid_curves(int with_map, double s, double q, double rho, double gamma, double tolerance, double centre,
                   int64_t n, const double *t, int64_t n_curves, const double (*curves)[4], double *a) {
  std::vector<double> x(n), y(n);
  std::chrono::duration<double> spent{};
  multipoles_lens *lens = nullptr;
  multipoles_map *map = nullptr;
  for (int64_t k = 0; k < n_curves; k++) {
    const double *p = curves[k], cosine = cos(p[3]), sine = sin(p[3]);
    for (int64_t i = 0; i < n; i++) {
      const double tau = (t[i] - p[0]) / p[2];
      x[i] = centre - tau * cosine + p[1] * sine;
      y[i] = -tau * sine - p[1] * cosine;
    }
    const auto start = std::chrono::steady_clock::now();
    if (k == 0) multipoles_lens_new_binary(s, q, &lens);
    if (k == 0 && with_map) multipoles_map_new(lens, rho, gamma, tolerance, &map);
    if (with_map) multipoles_map_magnify(map, n, x.data(), y.data(), a);
    else multipoles_magnify(lens, n, x.data(), y.data(), rho, gamma, tolerance, a, 0);
    if (k + 1 == n_curves) multipoles_map_free(map), multipoles_lens_free(lens);
    spent += std::chrono::steady_clock::now() - start;
  }
  return spent.count();
}

void point_lens_loop(int64_t n, const double *x, const double *y, double *a) {
  for (int64_t i = 0; i < n; i++) {
    const double w = x[i] * x[i] + y[i] * y[i];
    a[i] = (w + 2) / sqrt(w * (w + 4));
  }
}

/* Out of line, as a fitter's own would be. */
__attribute__((noinline)) static double point_lens(double u) { return (u * u + 2) / sqrt(u * u * (u * u + 4)); }

void plain_function_loop(int64_t n, const double *u, double *a) {
  for (int64_t i = 0; i < n; i++) a[i] = point_lens(u[i]);
}

void class_single_loop(int64_t n, const double *u, double rho, int64_t law, int64_t astrometry, double *a) {
  auto vbm = set_up(0.4, 1e-3);
  vbm.a2 = 0.2;
  vbm.astrometry = astrometry;
  vbm.SetLDprofile(static_cast<multipoles::VBMicrolensing::LDprofiles>(law));
  for (int64_t i = 0; i < n; i++) {
    a[i] = vbm.ESPLMag2(u[i], rho);
    /* A fitter's other work may change any field, and reads the results. */
    asm volatile("" : : "r"(&vbm) : "memory");
  }
}

void class_uniform_loop(int64_t n, const double *u, double rho, double *a) {
  auto vbm = set_up(0, 1e-3);
  for (int64_t i = 0; i < n; i++) a[i] = vbm.ESPLMag2(u[i], rho);
}

/* A relative goal of 0 leaves the absolute one alone. */
void class_loop(int64_t n, double s, double q, const double *x, const double *y, double rho, double gamma,
                double tolerance, double relative, int64_t astrometry, double *a) {
  auto vbm = set_up(gamma, tolerance);
  vbm.RelTol = relative;
  vbm.astrometry = astrometry;
  for (int64_t i = 0; i < n; i++) a[i] = vbm.BinaryMag2(s, q, x[i], y[i], rho);
}

void class_curve(int64_t n, double s, double q, const double *x, const double *y, double rho, double gamma,
                 double tolerance, double relative, int64_t astrometry, double *a) {
  auto vbm = set_up(gamma, tolerance);
  vbm.RelTol = relative;
  vbm.astrometry = astrometry;
  vbm.BinaryMag2(s, q, x, y, rho, a, static_cast<int>(n));
}
}
