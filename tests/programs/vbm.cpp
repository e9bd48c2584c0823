// The class that stands in for VBMicrolensing: against that library's recorded values, and where it has none.
#include <multipoles_vbm.hpp>

#include "recorded.h"

using multipoles::VBMicrolensing;

static void recorded() {
  VBMicrolensing vbm;
#include "../data/peer.inc"
}

static void idle_members_and_copies() {
  VBMicrolensing *vbm = new VBMicrolensing;
  vbm->LoadESPLTable("no such file");
  vbm->SetMethod(VBMicrolensing::Method::Nopoly);
  vbm->ESPLoff = vbm->squarecheck = true;
  vbm->rootaccuracy = 1e-9;
  vbm->Tol = 1e-6;
  NEAR(vbm->BinaryMag(1.7, 0.2, 0.5, 0, 0.01, 1000), A_EXACT, 2e-7);
  VBMicrolensing copy = *vbm;
  delete vbm;
  NEAR(copy.BinaryMag2(1.7, 0.2, 0.5, 0, 0.01), A_EXACT, 2e-7);
  // With no separation or no planet, a binary is one mass.
  NEAR(copy.BinaryMag2(0, 0.2, 0, 0, 0.1), sqrt(401), 1e-7);
  NEAR(copy.BinaryMag2(0.8, 0, 0, 0, 0.1), sqrt(401), 1e-7);
}

// Behind one mass, a ring of radius r has the magnification of a point there. So a plain sum gives any law.
static void laws_that_dip_below_zero() {
  VBMicrolensing vbm;
  vbm.Tol = 1e-6, vbm.a1 = 1.1, vbm.a2 = 0.4;
  for (const auto law : {vbm.LDlinear, vbm.LDquadratic, vbm.LDsquareroot, vbm.LDlog}) {
    double light = 0, flux = 0;
    for (int k = 0, n = 20000; k < n; k++) {
      const double angle = acos(0.0) * (k + 0.5) / n, mu = cos(angle), r = 0.5 * sin(angle);
      const double second[] = {0, (1 - mu) * (1 - mu), 1 - sqrt(mu), mu * log(mu)};
      const double ring = (1 - vbm.a1 * (1 - mu) - vbm.a2 * second[law]) * r * mu;
      flux += ring, light += ring * (r * r + 2) / (r * sqrt(r * r + 4));
    }
    vbm.SetLDprofile(law);
    CHECK(fabs(vbm.ESPLMag2(0, 0.5) - light / flux) < 1e-6 && vbm.status == 0);
  }
}

static void a_law_of_the_callers_own() {
  VBMicrolensing own, linear;
  own.Tol = linear.Tol = 1e-5, linear.a1 = 0.6;
  own.SetLDprofile([](double r) { return 0.4 + 0.6 * sqrt(1 - r * r); }, 100);
  CHECK(fabs(own.BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05) - linear.BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05)) < 2e-5);
  for (double u : {0.1, 1.0}) CHECK(fabs(own.ESPLMag2(u, 0.08) - linear.ESPLMag2(u, 0.08)) < 2e-5);
  // The value is the original's.
  own.a1 = 0.3;
  own.SetLDprofile([](double r) { return 1 - 0.9 * r * r; }, 0);
  NEAR(own.BinaryMag2(0.8, 0.1, 0.01, 0.01, 0.03), 19.189456, 1e-5);
  linear.SetLDprofile(linear.LDuser);
  CHECK(std::isnan(linear.ESPLMag2(1, 0.08)) && linear.status < 0);
}

static void bands() {
  VBMicrolensing vbm;
  double a1_list[] = {0, 1.02, -0.05, 0.51}, mags[4];
  vbm.BinaryMagMultiDark(0.9, 0.05, 0.1, 0.1, 0.05, a1_list, 4, mags, 1e-5);
  CHECK(vbm.status == 0 && vbm.Tol == 1e-5 && vbm.a1 == 0);
  for (int k = 0; k < 4; k++) {
    vbm.a1 = a1_list[k];
    CHECK(fabs(mags[k] - vbm.BinaryMag2(0.9, 0.05, 0.1, 0.1, 0.05)) < 2e-5);
  }
}

// The track crosses a caustic far from the centre of mass, where the magnification is far above any guess.
static void arrays_meet_an_absolute_goal() {
  enum { N = 150 };
  const double geometry[] = {-0.75, 0, 3, 2.25, 0, 1}, rho = 2e-4;
  double s[N], y1[N], y2[N], mags[4][N], x1[N], x2[N], brightest = 0;
  for (int i = 0; i < N; i++) s[i] = 3, y1[i] = 2 + 0.001 * i, y2[i] = 0;
  VBMicrolensing vbm;
  vbm.Tol = 1e-3, vbm.a1 = 0.5;
  vbm.SetLensGeometry(2, geometry);
  vbm.BinaryMag2(s, 1.0 / 3, y1, y2, rho, mags[0], N);
  vbm.MultiMag2(y1, y2, rho, mags[1], N);
  vbm.ESPLMag2(y1, 2.1, mags[3], N);
  vbm.astrometry = true;
  vbm.BinaryMag2(3, 1.0 / 3, y1, y2, rho, mags[2], N, x1, x2);
  const auto truth = multipoles::Lens::binary(3, 1.0 / 3).centroid(y1, y2, rho, 0.4, 1e-7);
  for (std::size_t i = 0; i < N; i++) {
    for (int k = 0; k < 3; k++) CHECK(fabs(mags[k][i] - truth.a[i]) < 1e-3);
    CHECK(fabs(vbm.BinaryMag2(3, 1.0 / 3, y1[i], 0, rho) - truth.a[i]) < 1e-3);
    CHECK(std::abs(multipoles::Complex(x1[i], x2[i]) - truth.centroid[i]) < 1e-3);
    CHECK(fabs(mags[3][i] - multipoles::single(y1[i], 2.1, 0.4, 1e-7)) < 1e-3);
    brightest = std::max(brightest, truth.a[i]);
  }
  CHECK(brightest > 50);
}

static void the_headers_quadrupole_matches_the_library() {
  const auto lens = multipoles::Lens({1.0}, {0.0});
  multipoles::detail::Quadrupole quadrupole;
  for (const double gamma : {0.0, 0.4, 1.0}) {
    const multipoles::detail::Darkening law = {MULTIPOLES_LAW_QUADRATIC, {3 * gamma / (2 + gamma), 0}};
    for (double rho = 1e-4; rho < 30; rho *= 3) {
      for (double u = 2.001 * rho; u < 100 * rho; u *= 1.5) {
        multipoles::detail::Quadrupole::Result found = {0, 0, 0};
        CHECK(quadrupole.find(u, rho, law, 0, 0.1, true, &found));
        NEAR(found.mag, lens.expand(2, {u}, {0.0}, rho, gamma)[0], 1e-11);
        const auto truth = lens.centroid({u}, {0.0}, rho, gamma, 1e-8);
        const double allowed = found.error / found.mag + 1e-8;
        NEAR(found.mag, truth.a[0], allowed);
        // On the scale of the library's own promise for a centroid.
        CHECK(fabs(found.centroid - truth.centroid[0].real()) < allowed * (1 + rho + fabs(found.centroid - u)));
      }
    }
  }
}

static void the_centroid_is_within_50_rho_tol() {
  enum { N = 1000 };
  double y1[N], y2[N];
  for (int i = 0; i < N; i++) y1[i] = 0.002 * i - 1, y2[i] = 0.002;
  VBMicrolensing vbm;
  vbm.astrometry = true;
  for (const double rho : {1e-4, 1e-3, 0.1}) {
    const auto truth = multipoles::Lens::binary(0.8, 0.1).centroid(y1, y2, rho, 0, 1e-8);
    for (std::size_t i = 0; i < N; i++) {
      vbm.BinaryMag2(0.8, 0.1, y1[i], y2[i], rho);
      CHECK(std::abs(multipoles::Complex(vbm.astrox1, vbm.astrox2) - truth.centroid[i]) < 50 * rho * vbm.Tol);
    }
  }
}

#define FAILS(call, code) \
  CHECK(vbm.BinaryMag0(1, 1, 1, 1) > 1 && std::isnan(call) && vbm.status == MULTIPOLES_##code && \
        std::isnan(vbm.astrometry ? vbm.astrox1 : vbm.therr))

static void nothing_is_stale() {
  VBMicrolensing vbm;
  const double good[] = {0, 0, 1, 1, 0, 1}, bad[] = {0, 0, -1, 1, 0, -1}, y1[] = {NAN, 0.5}, y2[] = {0, 0};
  double mags[] = {7, 7};
  vbm.astrometry = true;
  FAILS(vbm.MultiMag2(0, 0, 0.1), ERROR_BAD_MASS_COUNT);
  vbm.SetLensGeometry(2, good);
  vbm.SetLensGeometry(2, bad);
  FAILS(vbm.MultiMag0(0, 0), ERROR_BAD_MASS);
  FAILS(vbm.BinaryMag2(1, -0.1, 0, 0, 0.1), ERROR_BAD_MASS_RATIO);
  FAILS(vbm.BinaryMag2(NAN, 0.1, 0, 0, 0.1), ERROR_BAD_SEPARATION);
  FAILS(vbm.BinaryMag2(1, 1, 0, 0, -0.1), ERROR_BAD_RHO);
  FAILS(vbm.BinaryMag(1, 1, 0, 0, 0.1, NAN), ERROR_BAD_TOLERANCE);
  FAILS(vbm.BinaryMag2(1, 1, NAN, 0, 0.1), FLAG_BAD_POINT);
  FAILS(vbm.PSPLMag(NAN), FLAG_BAD_POINT);
  vbm.BinaryMag2(1.7, 0.2, y1, y2, 0.01, mags, 2);
  CHECK(vbm.status == MULTIPOLES_FLAG_BAD_POINT && std::isnan(mags[0]) && fabs(mags[1] - A_EXACT) < 1e-2);
  vbm.astrometry = false;
  FAILS(vbm.ESPLMag2(0.1, -1), ERROR_BAD_RHO);
  FAILS(vbm.ESPLMag2(NAN, 0.1), FLAG_BAD_POINT);
  vbm.a1 = 3;
  FAILS(vbm.ESPLMag2(0, 0.1), ERROR_BAD_COEFFICIENTS);
  vbm.BinaryMag2(1.7, 0.2, y1, y2, 0.01, mags, 2);
  CHECK(vbm.status < 0 && std::isnan(mags[1]) && std::isnan(vbm.therr));
}

static void edges() {
  VBMicrolensing vbm;
  CHECK(vbm.PSPLMag(1e10) == 1 && vbm.PSPLMag(-INFINITY) == 1 && vbm.status == 0);
  CHECK(vbm.PSPLMag(0) == INFINITY && vbm.status == MULTIPOLES_FLAG_SINGULAR);
  NEAR(vbm.PSPLMag(1e-20), 1e20, 1e-15);
  const double s[] = {0.8, -0.9}, y1[] = {0, 0}, y2[] = {0, 1};
  double mags[2];
  vbm.Tol = 1e-6;
  vbm.BinaryMag2(s, 0, y1, y2, 0.001, mags, 2);
  NEAR(mags[0], sqrt(4e6 + 1), 1e-8);
  NEAR(mags[1], 3 / sqrt(5.0), 2e-6);
  // A count of points, against the peer's BinaryMag2 with a Tol of 1e-6.
  vbm.a1 = 0.6, vbm.RelTol = 0.1;
  CHECK(fabs(vbm.BinaryMagDark(0.8, 0.1, 0.12, 0.02, 0.01, 100) - 9.916600) < 1e-4 && vbm.Tol == 100);
  CHECK(fabs(vbm.BinaryMag2(0.8, 0.1, 0.12, 0.02, 0.01) - 9.916600) < 1e-4);
}

int main() {
  edges();
  recorded();
  idle_members_and_copies();
  laws_that_dip_below_zero();
  a_law_of_the_callers_own();
  bands();
  arrays_meet_an_absolute_goal();
  the_headers_quadrupole_matches_the_library();
  the_centroid_is_within_50_rho_tol();
  nothing_is_stale();
}
